#include <ctype.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#include "ctrl/switchlet/program.h"

/* libpcap takes any other word for a name, and would look it up in files and in the DNS. */
static const char keywords[] =
	" and or not src dst host net mask port portrange proto ip tcp udp sctp icmp igmp pim vrrp "
	"ah esp"
	" less greater len tcpflags tcp-fin tcp-syn tcp-rst tcp-push tcp-ack tcp-urg tcp-ece "
	"tcp-cwr"
	" icmptype icmpcode icmp-echo icmp-echoreply icmp-unreach icmp-redirect icmp-timxceed ";

static bool is_made_of(const char *word, const char *characters)
{
	return word[strspn(word, characters)] == '\0';
}

static bool is_numeric(const char *word, const char *previous)
{
	size_t length = strlen(word), dots = 0;

	if (strncmp(word, "0x", 2) == 0)
		return word[2] && is_made_of(word + 2, "0123456789abcdefABCDEF");
	if (!isdigit((unsigned char)word[0]) || !isdigit((unsigned char)word[length - 1]))
		return false;
	if (strcmp(previous, "portrange") == 0)
		return is_made_of(word, "0123456789-") && strchr(word, '-') == strrchr(word, '-');
	for (size_t i = 0; i < length; i++)
		dots += word[i] == '.';
	return is_made_of(word, "0123456789.") && dots <= 3 && !strstr(word, "..");
}

static bool check_words(const char *expression, struct error *error)
{
	struct short_text previous = {0};
	bool in_brackets = false;

	for (const char *at = expression; *at;) {
		size_t length = 0;
		while (isalnum((unsigned char)at[length]) ||
		       (length && at[length] && strchr("._-", at[length])))
			length++;
		if (!length) {
			in_brackets = *at == '[' || (in_brackets && *at != ']');
			/* Only as the size in [offset:size]; elsewhere it would make an IPv6
			 * address. */
			bool size_mark = *at == ':' && in_brackets && at[1] &&
			                 strchr("124", at[1]) && at[2] == ']';
			if (!strchr(" ()[]+-*/%&|^<>=!", *at) && !size_mark)
				return fail(error,
				            "'%c' cannot stand there; filters see IPv4 packets",
				            *at);
			at++;
			continue;
		}
		struct short_text word = short_text("%.*s", (int)length, at);
		if (length > 20 || (!is_numeric(word.text, previous.text) &&
		                    !strstr(keywords, short_text(" %s ", word.text).text)))
			return fail(error,
			            "'%.20s' is not allowed; give addresses, ports and protocols "
			            "as numbers, and "
			            "put spaces around '-'",
			            word.text);
		if (in_brackets && strtoul(word.text, NULL, 0) >= DATAPLANE_MAX_MTU)
			return fail(error, "it reads outside the packet, at offset %s", word.text);
		previous = word;
		at += length;
	}
	return true;
}

static bool check_instructions(const struct bpf_program *compiled, struct error *error)
{
	if (compiled->bf_len > PROGRAM_MAX_INSTRUCTIONS)
		return fail(error, "it takes %u instructions, and the limit is %d; simplify it",
		            compiled->bf_len, PROGRAM_MAX_INSTRUCTIONS);
	for (unsigned i = 0; i < compiled->bf_len; i++) {
		const struct bpf_insn *step = &compiled->bf_insns[i];
		if (step->code == (BPF_JMP | BPF_JA) && step->k >= compiled->bf_len)
			return fail(error, "it would loop; simplify it");
	}
	return true;
}

bool program_from_expression(const char *expression, struct program_space *space,
                             struct filter_program *program, struct error *error)
{
	pcap_t *compiler = pcap_open_dead(DLT_IPV4, DATAPLANE_MAX_MTU);
	struct bpf_program compiled = {0};
	/* Not optimised: a tenant can make the optimiser take a second. */
	bool made =
		check_words(expression, error) &&
		(pcap_compile(compiler, &compiled, expression, false, PCAP_NETMASK_UNKNOWN) == 0 ||
	         fail(error, "%s; see pcap-filter(7)", pcap_geterr(compiler))) &&
		check_instructions(&compiled, error);

	if (made) {
		memcpy(space, compiled.bf_insns, compiled.bf_len * sizeof *compiled.bf_insns);
		*program = (struct filter_program){space, compiled.bf_len, false};
	}
	pcap_freecode(&compiled);
	pcap_close(compiler);
	return made || fail(error, "pcap: %s", error->message);
}
