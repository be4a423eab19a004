#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void error_set(struct error *error, const char *format, ...)
{
	char message[sizeof error->message]; /* the old message may be one of the arguments */
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof message, format, arguments);
	va_end(arguments);
	text_make_printable(message);
	memcpy(error->message, message, strlen(message) + 1);
}

void error_prefix(struct error *error, const char *format, ...)
{
	char prefix[sizeof error->message];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(prefix, sizeof prefix, format, arguments);
	va_end(arguments);
	error_set(error, "%s%s", prefix, error->message);
}

void error_locate(struct error *error, const char *path)
{
	if (error->line)
		error_prefix(error, "%s:%u: ", path, error->line);
	else
		error_prefix(error, "%s: ", path);
}
