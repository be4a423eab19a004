#include "bench/report/plot.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bench/rig/process.h"
#include "bench/rig/sandbox.h"

static const char script_path[] = SANDBOX_FOLDER "/plot.gnuplot";

int plot_open_folder(const char *path, struct error *error)
{
	int folder = -1;

	if ((mkdir(path, 0777) == 0 || errno == EEXIST) && access(path, W_OK) == 0)
		folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder < 0)
		error_set(error, "%s: %s; give --plots a folder that can be written", path,
		          strerror(errno));
	return folder;
}

bool plot_check_tool(struct error *error)
{
	return process_run((const char *[]){"gnuplot", "--version", NULL}, error) ||
	       fail(error, "%s; install gnuplot-nox, or leave out --plots", error->message);
}

bool plot_draw(const struct bench *bench, const char *name, plot_writer *writer,
               const void *context, struct error *error)
{
	if (bench->plot_folder == BENCH_NO_PLOTS)
		return true;

	FILE *script = fopen(script_path, "we");

	if (!script)
		return fail(error, "%s: %s", script_path, strerror(errno));
	/* Through the descriptor, the path needs no quoting and may lie under the sandbox's mount.
	 */
	fprintf(script,
	        "set terminal svg size 860,440 font 'sans-serif,13' background 'white' noenhanced\n"
	        "set output '/proc/%d/fd/%d/%s.svg'\n"
	        "set grid\n"
	        "set key outside right top Left reverse\n",
	        getpid(), bench->plot_folder, name);
	writer(script, context);
	if (fclose(script) != 0)
		return fail(error, "%s: %s", script_path, strerror(errno));
	return process_run((const char *[]){"gnuplot", "--default-settings", script_path, NULL},
	                   error);
}
