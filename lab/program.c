#include "lab/program.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/defaults.h"
#include "lab/namespace.h"

bool lab_program_become(const char *const words[], struct error *error)
{
	execvp(words[0], (char *const *)words);
	return fail(error, "cannot run %.200s: %s; install it, or put its folder on PATH", words[0],
	            strerror(errno));
}

const char *lab_program_sibling(const char *name)
{
	static char path[PATH_MAX];
	char own[PATH_MAX] = "";

	if (readlink("/proc/self/exe", own, sizeof own - 1) <= 0)
		return name;
	snprintf(path, sizeof path, "%s/%s", dirname(own), name);
	return access(path, X_OK) == 0 ? path : name;
}

void lab_error_from_output(struct error *error, char *text)
{
	size_t length = strlen(text);

	while (length && text[length - 1] == '\n')
		text[--length] = '\0';
	for (char *end = text; (end = strchr(end, '\n'));)
		*end = ' ';
	error_set(error, "%s", text);
}

/* Files in memory, unlike pipes, need no one to drain or feed them. */
static bool redirect(const struct lab_program *program, int complaints)
{
	int input = memfd_create("input", MFD_CLOEXEC);
	int output = program->show_output ? STDOUT_FILENO : open("/dev/null", O_WRONLY | O_CLOEXEC);

	return dup2(complaints, STDERR_FILENO) >= 0 && input >= 0 && output >= 0 &&
	       dprintf(input, "%s", program->input ? program->input : "") >= 0 &&
	       lseek(input, 0, SEEK_SET) == 0 && dup2(input, STDIN_FILENO) >= 0 &&
	       dup2(output, STDOUT_FILENO) >= 0;
}

static _Noreturn void run_child(const struct lab_program *program, int complaints)
{
	struct error error = {0};

	if (!redirect(program, complaints))
		error_set(&error, "cannot run %s: %s", program->words[0], strerror(errno));
	else if (!program->namespace || lab_namespace_join(program->namespace, &error))
		lab_program_become(program->words, &error);
	fputs(error.message, stderr);
	_exit(EXIT_REFUSED);
}

bool lab_program_run(struct lab_program program, struct error *error)
{
	int complaints = memfd_create("complaints", MFD_CLOEXEC), status = 0;
	pid_t child = complaints < 0 ? -1 : fork();
	char text[sizeof error->message] = "";

	if (child == 0)
		run_child(&program, complaints);
	bool done = child > 0 && TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child;
	if (!done)
		error_set(error, "cannot run %s: %s", program.words[0], strerror(errno));
	else if (status && pread(complaints, text, sizeof text - 1, 0) > 0)
		lab_error_from_output(error, text);
	else if (status)
		error_set(error, "%s failed without a message", program.words[0]);
	if (complaints >= 0)
		close(complaints);
	return done && !status;
}
