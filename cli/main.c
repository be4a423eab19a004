/* lsrctl: the options, and the choice between words, a file and the terminal. */
#include <ctype.h>
#include <getopt.h>
#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/defaults.h"
#include "base/memory.h"
#include "base/text_file.h"
#include "cli/batch.h"
#include "cli/execute.h"
#include "cli/interactive.h"

static const char usage[] =
	"Usage: lsrctl [-s SOCKET] [-j] [WORDS... | -f FILE]\n"
	"The vty of lsrd. Given words or a file of commands, it runs them and exits.\n"
	"\n"
	"  -s, --socket SOCKET  the router's socket (default " DEFAULT_SOCKET_PATH ")\n"
	"  -j, --json           print JSON\n"
	"  -f, --file FILE      run the commands in FILE; - is standard input\n"
	"      --names FILE     names that stand for addresses, as lsr-lab gives them\n"
	"  -h, --help           print this\n"
	"      --version        print the version\n"
	"\n"
	"'lsrctl help' lists the router's commands, and 'lsrctl help add label' the keys of one.\n"
	"Exit status: 0 done, 1 refused or failed, 2 wrong usage.\n";

enum { OPTION_WORD = 1, OPTION_VERSION = 256, OPTION_NAMES };

struct options {
	const char *socket_path, *file, *names;
	const char *notice; /* to print in place of running anything */
	bool json;
	char **words;
	size_t word_count;
};

static int next_option(int count, char **arguments)
{
	static const struct option known[] = {{"socket", required_argument, NULL, 's'},
	                                      {"json", no_argument, NULL, 'j'},
	                                      {"file", required_argument, NULL, 'f'},
	                                      {"help", no_argument, NULL, 'h'},
	                                      {"version", no_argument, NULL, OPTION_VERSION},
	                                      {"names", required_argument, NULL, OPTION_NAMES},
	                                      {0}};

	/* A negative number is a value, for the router to judge. */
	if (optind < count && arguments[optind][0] == '-' &&
	    isdigit((unsigned char)arguments[optind][1])) {
		optarg = arguments[optind++];
		return OPTION_WORD;
	}
	return getopt_long(count, arguments, "-:s:jf:h", known, NULL);
}

static bool read_options(struct options *options, int count, char **arguments, struct error *error)
{
	for (int option, at = optind; (option = next_option(count, arguments)) != -1; at = optind) {
		if (option == OPTION_WORD)
			options->words[options->word_count++] = optarg;
		else if (option == 's')
			options->socket_path = optarg;
		else if (option == 'j')
			options->json = true;
		else if (option == 'f' && options->file)
			return fail(error, "-f is given twice, and only one file can be run");
		else if (option == 'f')
			options->file = optarg;
		else if (option == OPTION_NAMES)
			options->names = optarg;
		else if (option == 'h')
			options->notice = usage;
		else if (option == OPTION_VERSION)
			options->notice = "lsrctl " LSRD_VERSION "\n";
		else if (option == ':')
			return fail(error, "%s needs a value", arguments[at]);
		else
			return fail(error, "'%.60s' is not an option", arguments[at]);
	}
	while (optind < count) /* after "--" */
		options->words[options->word_count++] = arguments[optind++];
	if (options->file && options->word_count)
		return fail(error, "give either words or -f FILE, not both");
	return true;
}

static bool run_tokens(struct session *session, const struct tokens *tokens, struct error *error)
{
	struct statement statement;

	if (!tokens->count)
		return fail(error, "the command is empty; 'lsrctl help' lists the commands");
	if (!session_refresh(session, error) || !session_read(session, tokens, &statement, error))
		return false;
	bool done = statement.role == COMMAND_BEGIN
	                    ? fail(error, "a transaction would end as soon as lsrctl exits; use "
	                                  "'begin' in the vty or in a file")
	                    : execute_statement(session, &statement, error);
	statement_release(&statement);
	return done;
}

static bool run_words(struct session *session, const struct options *options, struct error *error)
{
	struct tokens tokens = {0};

	tokens_from_arguments(&tokens, options->words, options->word_count);
	bool done = run_tokens(session, &tokens, error);
	tokens_release(&tokens);
	return done;
}

static bool run_file(struct session *session, const char *path, struct error *error)
{
	char *text = text_file_read(path, error);
	bool done = text && session_refresh(session, error) && batch_run(session, text, error);

	if (!text || (!done && error->line))
		error_locate(error, path);
	free(text);
	return done;
}

static json_t *read_names(const char *path, struct error *error)
{
	json_error_t problem;
	json_t *names = json_load_file(path, 0, &problem);

	if (json_is_object(names))
		return names;
	error_set(error, "%s: %s; --names takes a JSON object", path,
	          names ? "it is an array" : problem.text);
	json_decref(names);
	return NULL;
}

static int run(const struct options *options)
{
	struct error error = {0};
	json_t *names = options->names ? read_names(options->names, &error) : NULL;
	struct session session = {
		.socket_path = options->socket_path, .names = names, .json = options->json};
	bool done;

	/* The API speaks UTF-8, whatever the environment says; numbers keep their point. */
	if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
		setlocale(LC_CTYPE, "C.UTF-8");
	if (options->names && !names)
		done = false;
	else if (options->word_count)
		done = run_words(&session, options, &error);
	else if (options->file || !isatty(STDIN_FILENO))
		done = run_file(&session, options->file ? options->file : "-", &error);
	else
		done = interactive_run(&session, &error);
	session_close(&session);
	json_decref(names);
	if (!done)
		fprintf(stderr, "%s\n", error.message);
	return done ? EXIT_DONE : EXIT_REFUSED;
}

int main(int count, char **arguments)
{
	struct options options = {
		.socket_path = DEFAULT_SOCKET_PATH,
		.words = memory_zeroed(count * sizeof *options.words),
	};
	struct error error = {0};
	int status = EXIT_DONE;

	if (!read_options(&options, count, arguments, &error)) {
		fprintf(stderr, "lsrctl: %s; see 'lsrctl --help'\n", error.message);
		status = EXIT_USAGE;
	} else if (options.notice) {
		fputs(options.notice, stdout);
	} else {
		status = run(&options);
	}
	free(options.words);
	return status;
}
