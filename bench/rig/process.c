#include "bench/rig/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/clock.h"
#include "bench/rig/sandbox.h"

enum { STATUS_NOT_RUN = 127, QUOTED_BYTES = 300 };

static const double end_limit = 60, wait_interval = 0.002;

static _Noreturn void become(const char *const *arguments, int log, pid_t parent)
{
	int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);

	/* The parent may have died before the request took hold. */
	if (prctl(PR_SET_PDEATHSIG, SIGKILL) < 0 || getppid() != parent)
		_exit(STATUS_NOT_RUN);
	dup2(nothing, STDIN_FILENO);
	dup2(log, STDOUT_FILENO);
	dup2(log, STDERR_FILENO);
	execvp(arguments[0], (char *const *)arguments);
	dprintf(log, "cannot run %s: %s\n", arguments[0], strerror(errno));
	_exit(STATUS_NOT_RUN);
}

bool process_start(struct process *process, const char *name, const char *const *arguments,
                   struct error *error)
{
	static unsigned serial;
	pid_t parent = getpid();

	*process = (struct process){.name = name};
	process->log = short_text(SANDBOX_FOLDER "/%u.log", serial++);

	int log = open(process->log.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);

	if (log < 0)
		return fail(error, "cannot make a log for %s: %s", name, strerror(errno));

	pid_t child = fork();

	if (child == 0)
		become(arguments, log, parent);
	if (child < 0)
		error_set(error, "cannot start %s: %s", name, strerror(errno));
	else
		process->id = child;
	close(log);
	return child > 0;
}

static bool explain_end(const struct process *process, struct error *error)
{
	char words[QUOTED_BYTES + 1] = "";
	FILE *log = fopen(process->log.text, "re");

	if (log) {
		if (fseek(log, -QUOTED_BYTES, SEEK_END) < 0)
			rewind(log);
		words[fread(words, 1, QUOTED_BYTES, log)] = '\0';
		fclose(log);
	}
	for (char *newline = words; (newline = strchr(newline, '\n'));)
		*newline = newline[1] ? ' ' : '\0';
	if (WIFSIGNALED(process->status))
		return fail(error, "%s ended by SIG%s: %s", process->name,
		            sigabbrev_np(WTERMSIG(process->status)), words);
	return fail(error, "%s ended with status %d: %s", process->name,
	            WEXITSTATUS(process->status), words);
}

static bool has_ended(struct process *process)
{
	if (process->id && waitpid(process->id, &process->status, WNOHANG) != 0)
		process->id = 0;
	return !process->id;
}

static bool await_success(struct process *process, struct error *error)
{
	double deadline = clock_now() + end_limit;

	while (!has_ended(process)) {
		if (clock_now() > deadline) {
			process_kill(process);
			return fail(error, "%s did not end in %g s", process->name, end_limit);
		}
		clock_sleep(wait_interval);
	}
	return process->status == 0 || explain_end(process, error);
}

static void send_signal(const struct process *process, int number)
{
	if (process->id)
		kill(process->id, number);
}

bool process_run(const char *const *arguments, struct error *error)
{
	struct process process;

	return process_start(&process, arguments[0], arguments, error) &&
	       await_success(&process, error);
}

bool process_check(struct process *process, struct error *error)
{
	return !has_ended(process) || explain_end(process, error);
}

void process_pause(struct process *process)
{
	siginfo_t ignored;

	send_signal(process, SIGSTOP);
	if (process->id)
		waitid(P_PID, process->id, &ignored, WSTOPPED | WEXITED | WNOWAIT);
}

void process_resume(struct process *process)
{
	send_signal(process, SIGCONT);
}

bool process_stop(struct process *process, struct error *error)
{
	process_resume(process);
	send_signal(process, SIGTERM);
	return await_success(process, error);
}

void process_kill(struct process *process)
{
	send_signal(process, SIGKILL);
	if (process->id)
		waitpid(process->id, &process->status, 0);
	process->id = 0;
}

double process_cpu_seconds(const struct process *process)
{
	struct timespec used;
	clockid_t clock;

	if (!process->id || clock_getcpuclockid(process->id, &clock) || clock_gettime(clock, &used))
		return NAN;
	return used.tv_sec + used.tv_nsec * 1e-9;
}

double process_resident_megabytes(const struct process *process)
{
	/* Resident pages leave out hugepages, which a router takes where there are some. */
	static const char *const fields[] = {"VmRSS:", "HugetlbPages:", NULL};
	FILE *status = fopen(short_text("/proc/%d/status", process->id).text, "re");
	double kilobytes = 0;
	char line[256];

	if (!status)
		return NAN;
	while (fgets(line, sizeof line, status))
		for (const char *const *field = fields; *field; field++)
			if (strncmp(line, *field, strlen(*field)) == 0)
				kilobytes += strtod(line + strlen(*field), NULL);
	fclose(status);
	return kilobytes / 1024;
}
