#include "lab/commands.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/memory.h"
#include "lab/daemon.h"
#include "lab/namespace.h"
#include "lab/plan/names.h"
#include "lab/program.h"
#include "lab/readiness.h"
#include "lab/wiring.h"

static size_t count_words(const char *const words[])
{
	size_t count = 0;

	while (words[count])
		count++;
	return count;
}

/* Becomes the program in `ours`, with the user's words after them. */
static bool become(const char *const ours[], char *const users[], struct error *error)
{
	size_t first = count_words(ours), second = count_words((const char *const *)users);
	const char **words = memory_zeroed((first + second + 1) * sizeof *words);

	memcpy(words, ours, first * sizeof *words);
	memcpy(words + first, users, second * sizeof *words);
	lab_program_become(words, error);
	free(words);
	return false;
}

/* Gives the path of a file that lasts as long as this process, whatever it becomes. */
static bool write_names(const struct lab *lab, const struct lab_node *router,
                        struct short_text *path, struct error *error)
{
	json_t *names = lab_names_table(lab->topology, router);
	int file = memfd_create("names", 0);
	bool written = (file >= 0 && json_dumpfd(names, file, JSON_COMPACT) == 0) ||
	               fail(error, "cannot pass the nodes' names on: %s", strerror(errno));

	json_decref(names);
	*path = short_text("/proc/self/fd/%d", file);
	return written;
}

bool lab_command_ctl(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_node *node = lab_find_node(lab->topology, words[0], error);
	struct short_text names;

	if (!node)
		return false;
	if (!node->is_router)
		return fail(error,
		            "%s is a host and has no vty; run commands on it with '%s %s ...'",
		            node->name, lab_command_text(lab, "exec").text, node->name);
	return write_names(lab, node, &names, error) && lab_node_enter(lab, node, error) &&
	       become(LAB_WORDS(lab_program_sibling("lsrctl"), "--names", names.text, "-s",
	                        lab_router_path(lab, node, "lsrd.sock").text),
	              words + 1, error);
}

bool lab_command_exec(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_node *node = lab_find_node(lab->topology, words[0], error);
	char *const *command = words + 1 + (strcmp(words[1], "--") == 0 && words[2]);

	return node && lab_node_enter(lab, node, error) &&
	       lab_program_become((const char *const *)command, error);
}

/* Two words name a link: a node, and its port. */
static const struct lab_end *find_end(const struct lab *lab, char *const words[],
                                      struct error *error)
{
	const struct lab_node *node = lab_find_node(lab->topology, words[0], error);

	return node ? lab_find_end(node, words[1], error) : NULL;
}

bool lab_command_capture(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_end *end = find_end(lab, words, error);

	/* tcpdump stays root so that -w can write wherever the caller can. */
	return end && lab_namespace_join(lab_namespace_path(lab, LAB_WIRES).text, error) &&
	       become(LAB_WORDS("tcpdump", "-i", lab_wire_name(end).text, "-n", "-l", "-U",
	                        "--immediate-mode", "-Z", "root"),
	              words + 2, error);
}

/* There is nothing to wait for on a link whose router has been stopped. */
static bool routers_answer(const struct lab *lab, const struct lab_end *named)
{
	LAB_ENDS_FOREACH(end, named->link)
		if (lab_cut_together(named, end) && end->node->is_router &&
		    !lab_daemon_answers(lab, end->node))
			return false;
	return true;
}

bool lab_command_cut(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_end *end = find_end(lab, words, error);

	return end && lab_wire_set_cut(lab, end, true, error) &&
	       (!routers_answer(lab, end) || lab_await_link_down(lab, end, error));
}

bool lab_command_mend(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_end *end = find_end(lab, words, error);

	return end && lab_wire_set_cut(lab, end, false, error) &&
	       (!routers_answer(lab, end) || lab_await_link_up(lab, end, error));
}
