#include "ctrl/model/syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { MAX_NESTING = 16 };

/* Rewrites the text into the part of libconfig's syntax that it reads without surprises. */
struct scanner {
	const char *in;
	char *out;
	char *comma; /* in the output, if the last token was one */
	char last;   /* first character of the last token; '"' for a string, '0' for a number */
	uint32_t line, depth;
	struct {
		char closer;
		uint32_t line;
	} open[MAX_NESTING];
};

static void copy(struct scanner *scanner, size_t length)
{
	for (; length; length--) {
		scanner->line += *scanner->in == '\n';
		*scanner->out++ = *scanner->in++;
	}
}

/* Leaves only a comment's line ends, so that line numbers hold. */
static void skip(struct scanner *scanner, size_t length)
{
	for (; length; length--) {
		if (*scanner->in == '\n')
			copy(scanner, 1);
		else
			scanner->in++;
	}
	*scanner->out++ = ' ';
}

static size_t word_length(const char *text)
{
	size_t length = 0;

	while (isalnum((unsigned char)text[length]) ||
	       (text[length] && strchr("_.+-*", text[length])) ||
	       (text[length] == '/' && isdigit((unsigned char)text[length + 1])))
		length++;
	return length;
}

static bool scan_string(struct scanner *scanner, struct error *error)
{
	const char *end = scanner->in + 1;

	for (; *end != '"'; end++) {
		if (!*end || *end == '\n')
			return fail(error,
			            "this string does not end on its line; close it with \"");
		if (strncasecmp(end, "\\x00", 4) == 0)
			return fail(error, "a string cannot hold \\x00; remove it");
		end += *end == '\\' && end[1] && end[1] != '\n';
	}
	copy(scanner, end + 1 - scanner->in);
	return true;
}

static void scan_number(struct scanner *scanner)
{
	size_t length = word_length(scanner->in), digits = length;

	while (scanner->in[digits - 1] == 'L') /* libconfig's mark of a 64-bit number */
		digits--;
	*scanner->out++ = '"';
	copy(scanner, digits);
	*scanner->out++ = '"';
	scanner->in += length - digits;
}

static bool scan_word(struct scanner *scanner, struct error *error)
{
	size_t length = word_length(scanner->in);
	bool boolean = (length == 4 && strncasecmp(scanner->in, "true", 4) == 0) ||
	               (length == 5 && strncasecmp(scanner->in, "false", 5) == 0);

	if (!boolean && scanner->last && strchr("=:[", scanner->last))
		return fail(error, "the value %.*s needs quotes around it",
		            (int)(length < 40 ? length : 40), scanner->in);
	copy(scanner, length);
	return true;
}

static bool scan_mark(struct scanner *scanner, struct error *error)
{
	char mark = *scanner->in;

	if (strchr("([{", mark)) {
		if (scanner->depth == MAX_NESTING)
			return fail(error, "brackets nest deeper than the limit of %d",
			            MAX_NESTING);
		scanner->open[scanner->depth].closer = mark == '(' ? ')' : mark == '[' ? ']' : '}';
		scanner->open[scanner->depth++].line = scanner->line;
	} else if (strchr(")]}", mark)) {
		if (!scanner->depth)
			return fail(error, "this %c closes nothing; remove it", mark);
		if (mark != scanner->open[--scanner->depth].closer)
			return fail(error,
			            "a bracket opened on line %u needs its %c before this %c",
			            scanner->open[scanner->depth].line,
			            scanner->open[scanner->depth].closer, mark);
		if (scanner->comma && mark != '}')
			*scanner->comma = ' ';
	} else if (mark == '@') {
		return fail(error, "@include is not supported; put the settings in this file");
	} else if (!strchr("=:;,", mark)) {
		return fail(error,
		            "unexpected '%.*s'; strings take plain \" quotes and comments "
		            "start with #",
		            (mark & 0xe0) == 0xe0 ? 3
		            : mark & 0x80         ? 2
		                                  : 1,
		            scanner->in);
	}
	copy(scanner, 1);
	return true;
}

static bool scan_token(struct scanner *scanner, struct error *error)
{
	unsigned char first = *scanner->in;
	char kind = isdigit(first) || strchr("+-.", first) ? '0' : (char)first;
	char *start = scanner->out;

	/* libconfig would join the two, and [100 200] would read as 100200. */
	if ((kind == '0' && scanner->last == '"') ||
	    (scanner->last == '0' && (kind == '0' || kind == '"')))
		return fail(error, "two values stand side by side; put a comma between them");
	if (kind == '0')
		scan_number(scanner);
	else if (!(kind == '"'      ? scan_string(scanner, error)
	           : isalpha(first) ? scan_word(scanner, error)
	                            : scan_mark(scanner, error)))
		return false;
	scanner->comma = kind == ',' ? start : NULL;
	scanner->last = kind;
	return true;
}

static bool scan(struct scanner *scanner, struct error *error)
{
	while (*scanner->in) {
		const char *in = scanner->in;
		if (isspace((unsigned char)*in)) {
			copy(scanner, 1);
		} else if (*in == '#' || strncmp(in, "//", 2) == 0) {
			skip(scanner, strcspn(in, "\n"));
		} else if (strncmp(in, "/*", 2) == 0) {
			const char *end = strstr(in + 2, "*/");
			if (!end)
				return fail(error, "this comment never ends; close it with */");
			skip(scanner, end + 2 - in);
		} else if (!scan_token(scanner, error)) {
			return false;
		}
	}
	if (!scanner->depth)
		return true;
	scanner->line = scanner->open[scanner->depth - 1].line;
	return fail(error, "a bracket opened here is never closed; add its partner");
}

static bool parse_scanned(const char *text, config_t *tree, struct error *error)
{
	config_init(tree);
	if (config_read_string(tree, text))
		return true;
	const char *cause = config_error_text(tree);
	if (cause && strstr(cause, "duplicate"))
		error_set(error, "this key is given twice; remove one");
	else
		error_set(error,
		          "%s; settings read key = value; with lists in ( ), groups in { } "
		          "and commas between a list's items",
		          cause ? cause : "syntax error");
	error->line = config_error_line(tree);
	config_destroy(tree);
	return false;
}

bool syntax_parse(const char *text, config_t *tree, struct error *error)
{
	char *scanned =
		memory_zeroed(strlen(text) * 3 + 1); /* "1" is the most that a token grows */
	struct scanner scanner = {.in = text, .out = scanned, .line = 1};
	bool parsed = scan(&scanner, error);

	if (parsed)
		parsed = parse_scanned(scanned, tree, error);
	else
		error->line = scanner.line;
	free(scanned);
	return parsed;
}

const char *syntax_scalar(const config_setting_t *setting)
{
	if (config_setting_type(setting) == CONFIG_TYPE_BOOL)
		return config_setting_get_bool(setting) ? "true" : "false";
	return config_setting_get_string(setting);
}

/* libconfig 1.5 loses the string that it is reading when a syntax error stops it. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
	return "leak:strbuf_append\nleak:libconfig_yylex\n";
}
