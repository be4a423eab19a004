/* lsr-lab: a network of real routers and hosts on one machine. */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/defaults.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "lab/commands.h"

static const struct command {
	const char *name, *arguments, *help;
	int fewest, most; /* words */
	lab_command *run;
	bool needs_lab;
	const char *option; /* if set, the only word that it takes */
} commands[] = {
	{"up", "FILE", "Start a lab, and return when it works", 1, 1, lab_command_up},
	{"down", "", "End its processes and remove it", 0, 0, lab_command_down},
	{"check", "FILE", "Check a file and print its addresses", 1, 1, lab_command_check},
	{"status", "", "List the nodes and links, with their state", 0, 0, lab_command_status,
         true},
	{"ctl", "NODE [WORDS...]", "Run a router's lsrctl", 1, INT_MAX, lab_command_ctl, true},
	{"exec", "NODE COMMAND...", "Run a command on a node", 2, INT_MAX, lab_command_exec, true},
	{"cut", "A B", "Break the link between two nodes", 2, 2, lab_command_cut, true},
	{"mend", "A B", "Restore it", 2, 2, lab_command_mend, true},
	{"stop", "NODE", "End a router's lsrd", 1, 1, lab_command_stop, true},
	{"start", "NODE", "Start it again, also after a crash", 1, 1, lab_command_start, true},
	{"capture", "A B [ARGS...]", "Run tcpdump on it; '-w FILE' saves the frames", 2, INT_MAX,
         lab_command_capture, true},
	{"map", "[--dot]", "Draw the lab and its links' load, as SVG or DOT", 0, 1, lab_command_map,
         true, "--dot"},
};

static void print_help(void)
{
	puts("Usage: lsr-lab [--name LAB] COMMAND\n\n"
	     "Runs a network of lsrd routers and hosts in network namespaces.\n");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		printf("  %-23s%s\n",
		       short_text("%s %s", commands[i].name, commands[i].arguments).text,
		       commands[i].help);
	puts("\n"
	     "  -n, --name LAB         Which lab; '" LAB_DEFAULT_NAME "' by default\n"
	     "  -h, --help             Print this\n"
	     "  -V, --version          Print the version\n\n"
	     "FILE is a GML topology, or a lab file such as:\n\n"
	     "  routers = ( \"p1\", \"p2\" );\n"
	     "  hosts = ( \"h1\", \"h2\" );\n"
	     "  links = ( [\"h1\", \"p1\"], [\"p1\", \"p2\"], [\"p2\", \"h2\"] );");
}

/* The name becomes part of a path, and of lines given to ip. */
static bool check_name(const char *name, struct error *error)
{
	bool valid = isalnum((unsigned char)*name) && strlen(name) <= LAB_LONGEST_NAME;

	for (const char *at = name; valid && *at; at++)
		valid = isalnum((unsigned char)*at) || strchr("-_.", *at);
	return valid || fail(error,
	                     "'%.40s' cannot name a lab; use up to %d letters, digits, '-', '_' or "
	                     "'.', starting with a letter or digit",
	                     name, LAB_LONGEST_NAME);
}

static const struct command *find_command(char *const words[], int count, struct error *error)
{
	struct suggestion suggestion = {.typed = words[0]};

	if (!count) {
		error_set(error, "a command is missing; see lsr-lab --help");
		return NULL;
	}
	for (const struct command *known = commands; known < commands + ARRAY_SIZE(commands);
	     known++) {
		suggestion_offer(&suggestion, known->name);
		if (strcmp(known->name, words[0]) != 0)
			continue;
		if (count - 1 >= known->fewest && count - 1 <= known->most &&
		    (!known->option || count == 1 || strcmp(words[1], known->option) == 0))
			return known;
		error_set(error, "wrong arguments; write lsr-lab [--name LAB] %s%s%s", known->name,
		          *known->arguments ? " " : "", known->arguments);
		return NULL;
	}
	error_set(error, "unknown command '%.40s'; did you mean '%s'?", words[0], suggestion.best);
	return NULL;
}

static int run(struct lab *lab, char *const words[], int count)
{
	struct error error = {0};
	const struct command *command =
		check_name(lab->name, &error) ? find_command(words, count, &error) : NULL;
	bool done = command && (!command->needs_lab || lab_open(lab, &error)) &&
	            command->run(lab, words + 1, &error);

	lab_close(lab);
	if (fflush(stdout) != 0 && done)
		done = fail(&error, "cannot write the output: %s", strerror(errno));
	if (done)
		return EXIT_DONE;
	if (error.line)
		error_locate(&error, words[1]);
	fprintf(stderr, "%s%s\n", error.line ? "" : "lsr-lab: ", error.message);
	return command ? EXIT_REFUSED : EXIT_USAGE;
}

int main(int argc, char *argv[])
{
	static const struct option options[] = {{"name", required_argument, NULL, 'n'},
	                                        {"help", no_argument, NULL, 'h'},
	                                        {"version", no_argument, NULL, 'V'},
	                                        {0}};
	struct lab lab = {.name = LAB_DEFAULT_NAME, .lock = -1};

	/* "+" stops at the command, whose own words may look like options. */
	for (int option; (option = getopt_long(argc, argv, "+n:hV", options, NULL)) != -1;) {
		switch (option) {
		case 'n':
			lab.name = optarg;
			break;
		case 'h':
			print_help();
			return EXIT_DONE;
		case 'V':
			puts("lsr-lab " LSRD_VERSION);
			return EXIT_DONE;
		default:
			fputs("See lsr-lab --help.\n", stderr);
			return EXIT_USAGE;
		}
	}
	return run(&lab, argv + optind, argc - optind);
}
