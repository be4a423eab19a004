/* lsr-sim: the control planes of many routers in one process, in virtual time. */
#include <errno.h>
#include <getopt.h>
#include <string.h>

#include "base/defaults.h"
#include "base/text_file.h"
#include "lab/plan/file.h"
#include "lab/sim/capture.h"
#include "lab/sim/report.h"

enum { FIRST_SETTING = 256, GO_ON = -1 };

struct arguments {
	const char *file, *script, *pcap;
	const char *settings[SIM_SETTING_COUNT];
	bool json, logging;
};

static void print_help(void)
{
	puts("Usage: lsr-sim FILE [OPTIONS]\n\n"
	     "Runs the routers of a lab file or a GML topology in virtual time, and then walks\n"
	     "packets between all nodes. The exit status is 1 if any is lost or loops.\n");
	for (const struct sim_setting *setting = sim_setting_table;
	     setting < sim_setting_table + SIM_SETTING_COUNT; setting++)
		printf("      --%-20s%s\n",
		       short_text("%s %s", setting->name, setting->unit->word).text, setting->help);
	puts("  -f, --script FILE         Run these steps too; '-' is standard input\n"
	     "  -w, --pcap FILE           Write the control packets there\n"
	     "  -l, --log                 Print the routers' logs on standard error\n"
	     "  -j, --json                Report as one JSON document\n"
	     "  -h, --help                Print this\n"
	     "  -V, --version             Print the version\n\n"
	     "A script has a step on each line:\n\n"
	     "  10s cut p1 p2             also silence and mend\n"
	     "  20s kill p3               also stop, start and restart\n"
	     "  30s walk p1 p4            alone, it walks between all pairs\n"
	     "  end ctl * show routes     any vty command, on one router or all");
}

static int wrong_usage(const char *message)
{
	if (message)
		fprintf(stderr, "lsr-sim: %s\n", message);
	fputs("See lsr-sim --help.\n", stderr);
	return EXIT_USAGE;
}

/* Returns GO_ON, or the exit status. */
static int take_option(struct arguments *arguments, int option)
{
	switch (option) {
	case 'f':
		arguments->script = optarg;
		return GO_ON;
	case 'w':
		arguments->pcap = optarg;
		return GO_ON;
	case 'l':
		arguments->logging = true;
		return GO_ON;
	case 'j':
		arguments->json = true;
		return GO_ON;
	case 'h':
		print_help();
		return EXIT_DONE;
	case 'V':
		puts("lsr-sim " LSRD_VERSION);
		return EXIT_DONE;
	case '?':
		return wrong_usage(NULL);
	default:
		arguments->settings[option - FIRST_SETTING] = optarg;
		return GO_ON;
	}
}

/* Likewise. */
static int read_arguments(struct arguments *arguments, int argc, char *argv[])
{
	struct option options[] = {[SIM_SETTING_COUNT] = {"script", required_argument, NULL, 'f'},
	                           {"pcap", required_argument, NULL, 'w'},
	                           {"log", no_argument, NULL, 'l'},
	                           {"json", no_argument, NULL, 'j'},
	                           {"help", no_argument, NULL, 'h'},
	                           {"version", no_argument, NULL, 'V'},
	                           {0}};
	struct sim_settings settings;
	struct error error;

	for (int i = 0; i < SIM_SETTING_COUNT; i++)
		options[i] = (struct option){sim_setting_table[i].name, required_argument, NULL,
		                             FIRST_SETTING + i};
	for (int option; (option = getopt_long(argc, argv, "f:w:ljhV", options, NULL)) != -1;) {
		int status = take_option(arguments, option);
		if (status != GO_ON)
			return status;
	}
	if (argc - optind != 1)
		return wrong_usage("give one lab file or GML topology");
	arguments->file = argv[optind];
	return sim_settings_read(&settings, NULL, arguments->settings, &error)
	               ? GO_ON
	               : wrong_usage(error.message);
}

/* Puts the file's name before the error, which then needs no program's name. Returns false. */
static bool blame_file(const char *path, struct error *error)
{
	error_locate(error, path);
	error->line = 1;
	return false;
}

static bool read_script(struct sim *sim, const char *path, struct error *error)
{
	char *text = text_file_read(path, error);
	bool read = text && sim_script_read_text(sim, path, text, error);

	free(text);
	return read || blame_file(path, error);
}

static bool run(struct sim *sim, const struct arguments *arguments, struct error *error)
{
	if (!sim_open(sim, error) || !sim_script_read_group(sim, arguments->file, error))
		return blame_file(arguments->file, error);
	if (arguments->script && !read_script(sim, arguments->script, error))
		return false;
	*error = (struct error){0};
	sim->network.capture = arguments->pcap ? sim_capture_open(arguments->pcap, error) : NULL;
	if (arguments->pcap && !sim->network.capture)
		return false;
	sim_run(sim);
	sim_report(sim);
	if (!sim_capture_close(sim->network.capture, error))
		return false;
	if (fflush(stdout) != 0 || ferror(stdout))
		return fail(error, "cannot write the output: %s", strerror(errno));
	*error = sim->failure;
	return !*error->message;
}

static bool simulate(const struct arguments *arguments, struct error *error)
{
	char *text = text_file_read(arguments->file, error);
	struct lab_topology *topology = text ? lab_parse(text, error) : NULL;
	struct sim sim = {topology, .json = arguments->json, .logging = arguments->logging};
	bool done = false;

	free(text);
	if (topology &&
	    sim_settings_read(&sim.settings, topology->simulation, arguments->settings, error)) {
		done = run(&sim, arguments, error);
		sim_close(&sim);
	} else {
		blame_file(arguments->file, error);
	}
	lab_topology_free(topology);
	return done;
}

int main(int argc, char *argv[])
{
	struct arguments arguments = {0};
	struct error error = {0};
	int status = read_arguments(&arguments, argc, argv);

	if (status != GO_ON)
		return status;
	if (simulate(&arguments, &error))
		return EXIT_DONE;
	text_make_printable(error.message);
	fprintf(stderr, "%s%s\n", error.line ? "" : "lsr-sim: ", error.message);
	return EXIT_REFUSED;
}
