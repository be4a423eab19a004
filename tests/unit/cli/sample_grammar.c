#include "tests/unit/cli/sample_grammar.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define SWITCHLET_NAME \
	"{'name':'name', 'type':'name', 'help':'Its name', 'required':true, 'positional':true," \
	" 'values':{'method':'show.switchlets', 'key':'name'}}"

static const char description[] =
	"{'hostname':'p1', 'commands':["
	"{'method':'add.label', 'help':'Add a label', 'change':true, 'keys':["
	" {'name':'in', 'type':'number', 'help':'The incoming label', 'required':true,"
	"  'positional':true},"
	" {'name':'out', 'type':'number', 'list':true}, {'name':'via', 'type':'address'},"
	" {'name':'bandwidth', 'type':'rate'}, {'name':'burst', 'type':'size'},"
	" {'name':'mtu', 'type':'number'},"
	" {'name':'ttl', 'type':'choice', 'choices':['uniform', 'pipe']}]},"
	"{'method':'set.switchlet', 'change':true, 'keys':[" SWITCHLET_NAME ","
	" {'name':'bandwidth', 'type':'rate', 'help':'Its rate'}, {'name':'burst', 'type':'size'},"
	" {'name':'shaped', 'type':'boolean'},"
	" {'name':'ports', 'type':'name', 'list':true, 'values':{'method':'show.ports'}}]},"
	"{'method':'del.switchlet', 'change':true, 'keys':[" SWITCHLET_NAME "]},"
	"{'method':'show.labels', 'keys':["
	" {'name':'in', 'type':'number', 'values':{'method':'show.labels', 'key':'in'}}]},"
	"{'method':'show.router'}, {'method':'show.routes'},"
	"{'method':'show.ospf', 'keys':[{'name':'area', 'type':'number'}]},"
	"{'method':'show.ospf.neighbors'}, {'method':'show.ospf.database'},"
	"{'method':'trace', 'until':'trace-end', 'keys':[{'name':'timeout', 'type':'duration'},"
	" {'name':'source', 'type':'prefix'}]},"
	"{'method':'traceroute.lsp', 'until':'end', 'keys':["
	" {'name':'name', 'type':'name', 'required':true, 'positional':true}]}"
	"]}";

struct grammar *sample_grammar(void)
{
	char *text = memory_string(description);
	struct error error;

	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';
	struct grammar *grammar = grammar_create(json_loads(text, 0, NULL), &error);
	free(text);
	return grammar;
}

static json_t *fetch(void *context, const char *method, bool *truncated)
{
	(void)context;
	*truncated = strcmp(method, "show.labels") == 0;
	if (*truncated)
		return json_pack("[{si}]", "in", 100);
	if (strcmp(method, "show.ports") == 0)
		return json_pack("[{ss}{ss}{ss}]", "name", "east", "name", "west", "name", "west2");
	return json_pack("[{ss}]", "name", "gold");
}

const struct completion_source sample_source = {.fetch = fetch};
