#include "lab/sim/script.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "base/suggest.h"
#include "lab/plan/setting.h"
#include "lab/plan/writer.h"
#include "lab/sim/vty.h"

/* Reads the words after the verb, whose number has been checked. */
typedef bool word_reader(struct sim_step *step, struct token_span words, struct error *error);

static bool read_router(struct sim_step *step, struct token_span words, struct error *error)
{
	const struct lab_topology *topology = step->sim->topology;

	if (strcmp(words.at->text, "*") == 0)
		return topology->router_count || fail(error, "the lab has no routers; add one");
	step->node = lab_find_node(topology, words.at->text, error);
	return step->node && (step->node->is_router ||
	                      fail(error, "%s is a host; name a router", step->node->name));
}

static bool read_command(struct sim_step *step, struct token_span words, struct error *error)
{
	struct tokens command = step->tokens;

	command.count = words.end - words.at - 1;
	command.items += step->tokens.count - command.count;
	return read_router(step, words, error) &&
	       sim_vty_read(step->sim, &command, &step->statement, error);
}

static bool read_link(struct sim_step *step, struct token_span words, struct error *error)
{
	step->node = lab_find_node(step->sim->topology, words.at[0].text, error);
	step->end = step->node ? lab_find_end(step->node, words.at[1].text, error) : NULL;
	return step->end;
}

static bool read_destination(struct sim_step *step, const char *word, struct error *error)
{
	const struct lab_topology *topology = step->sim->topology;

	if (isdigit((unsigned char)*word))
		return ipv4_parse(word, &step->walk.destination, error);
	for (size_t i = 0; i < topology->alias_count; i++) {
		if (strcmp(topology->aliases[i].name, word) == 0) {
			step->walk.destination = topology->aliases[i].address;
			return true;
		}
	}
	step->walk.owner = lab_find_node(topology, word, error);
	if (!step->walk.owner)
		return false;
	step->walk.destination = step->walk.owner->address;
	return step->walk.destination ||
	       fail(error, "%s has no address; give it a link with a subnet", word);
}

static bool read_labels(struct sim_packet *packet, char *list, struct error *error)
{
	for (char *comma = list; comma;) { /* from the bottom up */
		uint64_t label;

		comma = strrchr(list, ',');
		if (packet->depth == SIM_DEEPEST_STACK)
			return fail(error, "a packet has at most %d labels; remove some",
			            SIM_DEEPEST_STACK);
		if (!number_parse(comma ? comma + 1 : list, 0, LABEL_MAX, &label, error))
			return fail(error, "labels: %s", error->message);
		packet->labels[packet->depth++] = label;
		if (comma)
			*comma = '\0';
	}
	return true;
}

static bool read_walk(struct sim_step *step, struct token_span words, struct error *error)
{
	size_t count = words.end - words.at;

	if (!count)
		return true;
	if (count != 2 && (count != 4 || strcasecmp(words.at[2].text, "labels") != 0))
		return fail(error, "wrong words; write TIME walk [FROM TO [labels LIST]]");
	step->node = lab_find_node(step->sim->topology, words.at[0].text, error);
	step->walk.packet.node = step->node;
	return step->node && read_destination(step, words.at[1].text, error) &&
	       (count == 2 || read_labels(&step->walk.packet, words.at[3].text, error));
}

static const struct {
	const char *name, *words;
	size_t fewest, most;
	word_reader *read;
} verbs[SIM_VERB_COUNT] = {
	[SIM_DO_CTL] = {"ctl", "ROUTER WORDS...", 2, SIZE_MAX, read_command},
	[SIM_DO_CUT] = {"cut", "A B", 2, 2, read_link},
	[SIM_DO_SILENCE] = {"silence", "A B", 2, 2, read_link},
	[SIM_DO_MEND] = {"mend", "A B", 2, 2, read_link},
	[SIM_DO_STOP] = {"stop", "ROUTER", 1, 1, read_router},
	[SIM_DO_KILL] = {"kill", "ROUTER", 1, 1, read_router},
	[SIM_DO_START] = {"start", "ROUTER", 1, 1, read_router},
	[SIM_DO_RESTART] = {"restart", "ROUTER", 1, 1, read_router},
	[SIM_DO_WALK] = {"walk", "[FROM TO [labels LIST]]", 0, 4, read_walk},
};

const char *sim_verb_name(enum sim_verb verb)
{
	return verbs[verb].name;
}

struct sim_step *sim_script_add(struct sim *sim, uint64_t time, enum sim_verb verb)
{
	struct sim_step *step = memory_zeroed(sizeof *step);

	*step = (struct sim_step){.sim = sim, .time = time, .verb = verb};
	STAILQ_INSERT_TAIL(&sim->script.steps, step, next);
	return step;
}

static bool read_time(struct sim_step *step, const char *word, struct error *error)
{
	uint64_t duration = step->sim->settings.duration;

	if (strcasecmp(word, "end") == 0)
		return true;
	if (!sim_time_parse(word, &step->time, error))
		return fail(error, "a step starts with its time, or with 'end': %s",
		            error->message);
	return step->time <= duration ||
	       fail(error, "the run ends before this, at %s; give a longer duration",
	            duration_text(duration).text);
}

static bool read_verb(struct sim_step *step, struct token_span words, struct error *error)
{
	if (words.at == words.end)
		return fail(error, "nothing follows the time; add a step, such as 'cut p1 p2'");
	struct suggestion suggestion = {.typed = words.at++->text};
	size_t count = words.end - words.at;

	for (step->verb = 0; step->verb < SIM_VERB_COUNT; step->verb++) {
		const char *name = verbs[step->verb].name;
		suggestion_offer(&suggestion, name);
		if (strcasecmp(name, suggestion.typed) != 0)
			continue;
		if (count < verbs[step->verb].fewest || count > verbs[step->verb].most)
			return fail(error, "wrong words; write TIME %s %s", name,
			            verbs[step->verb].words);
		return verbs[step->verb].read(step, words, error);
	}
	return fail(error,
	            "unknown step '%.40s'; did you mean '%s'? A vty command follows 'ctl ROUTER'",
	            suggestion.typed, suggestion.best);
}

/* The words after the time, with one space between them. */
static char *step_text(const struct tokens *tokens)
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	for (size_t i = 1; i < tokens->count; i++)
		fprintf(out, tokens->items[i].quoted ? "%s\"%s\"" : "%s%s", i > 1 ? " " : "",
		        tokens->items[i].text);
	return lab_writer_finish(&writer);
}

static bool read_line(struct sim *sim, const char *path, uint32_t line, const char *text,
                      size_t length, struct error *error)
{
	struct tokens tokens = {0};

	tokens_split(&tokens, text, length);
	if (!tokens.count) {
		tokens_release(&tokens);
		return true;
	}
	struct sim_step *step = sim_script_add(sim, NEVER, SIM_DO_CTL);
	struct token_span words = tokens_all(&tokens);

	step->tokens = tokens;
	step->text = step_text(&tokens);
	step->path = path;
	step->line = line;
	if (read_time(step, words.at++->text, error) && read_verb(step, words, error))
		return true;
	error->line = line;
	return false;
}

bool sim_script_read_group(struct sim *sim, const char *path, struct error *error)
{
	const config_setting_t *list = lab_member(sim->topology->simulation, "script"), *item;
	static const char remedy[] =
		"script is a list of steps; write script = ( \"5s cut p1 p2\" );";

	if (list && !lab_is_list(list))
		return lab_fail(error, list->line, remedy);
	SETTING_FOREACH(item, list) {
		const char *text = config_setting_get_string(item);
		if (!text)
			return lab_fail(error, item->line, remedy);
		if (!read_line(sim, path, item->line, text, strlen(text), error))
			return false;
	}
	return true;
}

bool sim_script_read_text(struct sim *sim, const char *path, const char *text, struct error *error)
{
	uint32_t line = 0;

	for (const char *end; (end = strchr(text, '\n')); text = end + 1)
		if (!read_line(sim, path, ++line, text, end - text, error))
			return false;
	return true;
}

void sim_script_free(struct sim_script *script)
{
	for (struct sim_step *step = STAILQ_FIRST(&script->steps), *next; step; step = next) {
		next = STAILQ_NEXT(step, next);
		timer_stop(&step->timer);
		statement_release(&step->statement);
		tokens_release(&step->tokens);
		free(step->text);
		free(step);
	}
}
