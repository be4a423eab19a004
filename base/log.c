#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "base/text.h"

void log_message(enum log_level level, const char *format, ...)
{
	static const char *const names[] = {"error", "warning", "info"};
	char message[1024], stamp[32];
	struct timespec now;
	struct tm calendar;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof message, format, arguments);
	va_end(arguments);
	text_make_printable(message);
	clock_gettime(CLOCK_REALTIME, &now);
	strftime(stamp, sizeof stamp, "%FT%T", gmtime_r(&now.tv_sec, &calendar));
	fprintf(stderr, "%s.%03ldZ %s: %s\n", stamp, now.tv_nsec / 1000000, names[level], message);
}
