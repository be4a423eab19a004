#include "base/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

static const char byte_order_mark[] = "\xef\xbb\xbf";
static const char no_break_space[] = "\xc2\xa0";

/* Without a mark, the zero bytes of the first character, which is ASCII, give the encoding. */
static const char *wide_encoding(const uint8_t *bytes, size_t length)
{
	if (length < 2)
		return NULL;
	bool little = (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]);
	if (length >= 4 && little && !bytes[2] && !bytes[3])
		return "UTF-32LE";
	if (length >= 4 && !bytes[0] && !bytes[1])
		return "UTF-32BE";
	if (little)
		return "UTF-16LE";
	return (bytes[0] == 0xfe && bytes[1] == 0xff) || !bytes[0] ? "UTF-16BE" : NULL;
}

static char *narrow(const char *encoding, const void *bytes, size_t *length)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	if (converter == (iconv_t)-1)
		return NULL;
	size_t room = *length * 2, left = *length;
	char *text = memory_zeroed(room), *in = (char *)bytes, *out = text;
	bool converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;

	iconv_close(converter);
	*length = out - text;
	if (converted)
		return text;
	free(text);
	return NULL;
}

static bool starts_with(const char *text, size_t length, const char *start)
{
	return length >= strlen(start) && memcmp(text, start, strlen(start)) == 0;
}

/* Copies the character at `in`, in its plain form, and returns how many bytes it took. */
static size_t copy_character(const char *in, size_t left, char **out)
{
	size_t length = text_character_length(in, left);
	uint8_t first = in[0];

	if (first == '\r') {
		*(*out)++ = '\n';
		return starts_with(in, left, "\r\r\n") ? 3 : starts_with(in, left, "\r\n") ? 2 : 1;
	}
	if (first == 0x1a && left == 1) /* the end-of-file mark of DOS */
		return 1;
	if (first >= 0x80 && starts_with(in, left, byte_order_mark))
		return length;
	if (first == 0xa0 || (first >= 0x80 && starts_with(in, left, no_break_space))) {
		*(*out)++ = ' ';
		return length ? length : 1;
	}
	if (!length) {
		*(*out)++ = (char)(0xc0 | first >> 6);
		*(*out)++ = (char)(0x80 | (first & 0x3f));
		return 1;
	}
	memcpy(*out, in, length);
	*out += length;
	return length;
}

static char *normalise(const char *in, size_t length, struct error *error)
{
	char *text = memory_zeroed(length * 2 + 2), *out = text;
	uint32_t line = 1;

	for (size_t at = 0; at < length;) {
		if (!in[at]) {
			error_set(error,
			          "this is not text (it holds a zero byte); save it as UTF-8");
			error->line = line;
			free(text);
			return NULL;
		}
		line += in[at] == '\n' || in[at] == '\r'; /* a whole line end is taken at once */
		at += copy_character(in + at, length - at, &out);
	}
	if (out == text || out[-1] != '\n')
		*out = '\n';
	return text;
}

char *text_decode(const void *bytes, size_t length, struct error *error)
{
	const char *encoding = wide_encoding(bytes, length);
	if (!encoding)
		return normalise(bytes, length, error);

	char *narrowed = narrow(encoding, bytes, &length);
	if (!narrowed) {
		error_set(error, "this starts like %s but is not; save it as UTF-8", encoding);
		error->line = 1;
		return NULL;
	}
	char *text = normalise(narrowed, length, error);
	free(narrowed);
	return text;
}

static char *read_all(int descriptor, size_t *length, struct error *error)
{
	char *bytes = NULL;
	size_t capacity = 0;

	for (*length = 0; *length <= TEXT_FILE_MAX_BYTES;) {
		bytes = memory_grow(bytes, &capacity, *length + 4096, 1);
		ssize_t count = read(descriptor, bytes + *length, capacity - *length);
		if (count == 0)
			return bytes;
		if (count < 0 && errno != EINTR) {
			error_set(error, "cannot read it: %s", strerror(errno));
			free(bytes);
			return NULL;
		}
		*length += count > 0 ? count : 0;
	}
	error_set(error, "it is larger than the limit of %d MB", TEXT_FILE_MAX_BYTES >> 20);
	free(bytes);
	return NULL;
}

char *text_file_read(const char *path, struct error *error)
{
	int descriptor = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	if (descriptor < 0) {
		error_set(error, "cannot open it: %s", strerror(errno));
		return NULL;
	}
	size_t length;
	char *bytes = read_all(descriptor, &length, error);
	close(descriptor);
	char *text = bytes ? text_decode(bytes, length, error) : NULL;
	free(bytes);
	return text;
}

static bool fill(int descriptor, const char *text, const char *original)
{
	struct stat status = {.st_mode = 0644, .st_uid = geteuid(), .st_gid = getegid()};

	stat(original, &status);
	if (fchown(descriptor, status.st_uid, status.st_gid) < 0 && errno != EPERM)
		return false;
	for (size_t left = strlen(text); left;) {
		ssize_t count = write(descriptor, text, left);
		if (count < 0)
			return false;
		text += count;
		left -= count;
	}
	return fchmod(descriptor, status.st_mode & 0777) == 0 && fsync(descriptor) == 0;
}

static bool replace(const char *target, const char *temporary)
{
	char backup[PATH_MAX + 8];

	snprintf(backup, sizeof backup, "%s.bak", target);
	unlink(backup);
	(void)!link(target, backup); /* there may be no old file, or no links on this file system */
	return rename(temporary, target) == 0;
}

bool text_file_write(const char *path, const char *text, struct error *error)
{
	char resolved[PATH_MAX], temporary[PATH_MAX + 8];
	const char *target = realpath(path, resolved) ? resolved : path; /* a link stays a link */

	snprintf(temporary, sizeof temporary, "%s.XXXXXX", target);
	int descriptor = mkostemp(temporary, O_CLOEXEC);
	bool written =
		descriptor >= 0 && fill(descriptor, text, target) && replace(target, temporary);
	if (!written)
		error_set(error, "cannot write %s: %s", path, strerror(errno));
	if (descriptor >= 0) {
		close(descriptor);
		if (!written)
			unlink(temporary);
	}
	return written;
}
