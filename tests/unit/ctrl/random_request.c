#include "tests/unit/ctrl/random_request.h"

#include <string.h>

#include "tests/support/random.h"

/*
 * In these patterns <a|b> is one of its choices, and @ is the first digit of the sender's labels.
 * Every key ends in a comma.
 */
#define PORT "<west|east|east|north|south>"
#define VIA "'via':'10.0.<0|1|1|1|2|3>.<2|3>',"
#define TOWARD "'toward':'<203.0.113.9|10.0.3.2|192.0.2.1>',"
#define OWNER "'switchlet':'<gold|blue|red>',"
#define SERVICE \
	"<|||'bandwidth':'<1|9|20>M',|'context':'<c|d>',|" \
	"'bandwidth':'2M','hold':'h',|'context':'c','hold':'h',>"
#define RESET "'bandwidth':null,'context':null,'hold':null,"
#define RANGE "'labels':'<1000-1999|1000-1002|2000-2999|3000-3999>',"

struct pattern {
	const char *kind, *identity, *add, *set;
};

static const struct pattern tenant_patterns[] = {
	{"label", "'in':@00<0|1|2|3>,",
         "<|" VIA "|'out':[@00<0|9>]," VIA ">" SERVICE "<||'count':2,>",
         "<" VIA "|" SERVICE "|" RESET "|'ttl':'pipe',>"},
	{"label", "'in':<1|2|@>00<0|1|4>,<||'port':'north',>", "'out':[<1|2|@>000]," VIA SERVICE,
         SERVICE},
	{"context", "'name':'<c|d>',", "'bandwidth':'<1|5>M',",
         "'bandwidth':'<1|3|25>M',<|'exceed':'remark',>"},
	{"hold", "'name':'h',", "'port':'" PORT "','bandwidth':'<4|12>M',",
         "<'port':'" PORT "',|'bandwidth':'<1|8|35>M',>"},
	{"filter", "'name':'<f|g>',", VIA SERVICE "<|'pcap':'udp port 53',|'port':'" PORT "',>",
         "<'priority':<1|2>,|'pcap':null,|" RESET ">"},
};

static const struct pattern operator_patterns[] = {
	{"port", "'name':'<north|south|south>',",
         "'type':'tap','device':'t<2|3>','address':'10.0.<2|3>.1/24',",
         "'address':<'10.0.2.1/24'|'10.0.3.1/24'|null>,"},
	{"port", "'name':'" PORT "',", "'type':'tap','device':'t4',",
         "<'mtu':<1500|9000>,|'label-space':'<port|router>',|'shape':<true|false>,|"
         "'bandwidth':<'80M'|'1G'|null>,>"},
	{"router", "", "", "<'ttl':'<pipe|uniform>',|'router-id':<'10.255.0.2'|'10.0.0.1'|null>,>"},
	{"neighbor", "'address':'10.0.<0|1|2|3>.<2|3>',", "'mac':'02:00:00:00:00:01',",
         "'mac':'02:00:00:00:00:02',"},
	{"switchlet", "'name':'<gold|blue|red|red>',",
         RANGE "'bandwidth':'20M','socket':'<g|b|r>',",
         "<" RANGE "|'bandwidth':'<10|30>M',|'ports':<['west','east']|['east','north']|null>,|"
         "'max-entries':<2|null>,|'out-labels':<'1000-2999'|null>,>"},
	{"share", OWNER "'port':'" PORT "',", "<" RANGE "|'bandwidth':'<5|25>M',>",
         "'burst':'<8|64>k',"},
	{"label", "'in':<100|101|102|3000>,<||'port':'" PORT "',>",
         "<|'out':[7<0|1>]," VIA "|'payload':'ethernet','to':'" PORT "',>" SERVICE,
         "<" VIA "|" RESET "|" OWNER ">"},
	{"label", "'in':<1|2>00<0|1|2>,", OWNER VIA SERVICE, "<" VIA "|" SERVICE "|" OWNER ">"},
	{"route", "'prefix':'<203.0.113.0/24|10.0.3.0/24|10.255.0.2/32|0.0.0.0/0>',",
         VIA "<|'out':[70,71],><|" OWNER ">" SERVICE, "<" VIA "|" RESET "|'out':null,>"},
	{"vlan", "'port':'" PORT "','vid':1<0|1>,", "'to':'" PORT "',<|" OWNER ">" SERVICE,
         "<'to':'" PORT "',|'push':5,>"},
	{"classifier", "'name':'<k|l>',", OWNER "<|'port':'" PORT "',>", OWNER},
	{"context", "<|" OWNER ">'name':'<c|d>',", "'bandwidth':'2M',", "'bandwidth':'<1|30>M',"},
	{"hold", "<|" OWNER ">'name':'h',", "'port':'" PORT "','bandwidth':'6M',",
         "'bandwidth':'<1|9>M',"},
};

/* The '|' or '>' that ends the choice that starts here. */
static const char *choice_end(const char *at)
{
	for (int depth = 0; depth || (*at != '|' && *at != '>'); at++)
		depth += (*at == '<') - (*at == '>');
	return at;
}

/* Writes the pattern up to its end, or the end of the choice that it starts in. */
static char *expand(const char *at, char *out, uint64_t *seed, char digit)
{
	for (; *at && *at != '|' && *at != '>'; at++) {
		if (*at != '<') {
			*out++ = *at == '@' ? digit : *at;
			continue;
		}
		const char *chosen = at + 1;
		for (uint32_t seen = 1; *at != '>'; at = choice_end(at + 1))
			chosen = random_below(seed, seen++) ? chosen : at + 1;
		out = expand(chosen, out, seed, digit);
	}
	return out;
}

struct random_request random_change(uint64_t *seed, const char *tenant)
{
	static const char *const verbs[] = {"add", "add", "set", "set", "del"};
	const struct pattern *pattern = *tenant ? &RANDOM_ITEM(seed, tenant_patterns)
	                                        : &RANDOM_ITEM(seed, operator_patterns);
	const char *verb = RANDOM_ITEM(seed, verbs);
	const char *rest = *verb == 'a' ? pattern->add : *verb == 's' ? pattern->set : "";
	struct random_request request = {short_text("%s.%s", verb, pattern->kind)};
	char digit = strcmp(tenant, "blue") == 0 ? '2' : '1';
	char *end = expand(rest, expand(pattern->identity, request.keys, seed, digit), seed, digit);

	if (end > request.keys)
		end[-1] = '\0';
	return request;
}
