#include "ctrl/rejects.h"

#include <stdarg.h>
#include <uthash.h>

#include "base/memory.h"
#include "ctrl/node.h"

enum { SENDERS_LOGGED = 32 }; /* for each reason, so that forged senders cannot fill the log */

struct reject {
	UT_hash_handle hh;
	const char *reason;
	uint64_t packets;
	unsigned sender_count;
	uint32_t senders[SENDERS_LOGGED];
};

static bool is_first_from(struct reject *reject, uint32_t sender)
{
	for (unsigned i = 0; i < reject->sender_count; i++)
		if (reject->senders[i] == sender)
			return false;
	if (reject->sender_count == SENDERS_LOGGED)
		return false;
	reject->senders[reject->sender_count++] = sender;
	return true;
}

void node_reject(struct node *node, const char *reason, uint32_t sender, const char *format, ...)
{
	struct reject *reject;
	char detail[256];
	va_list arguments;

	HASH_FIND_STR(node->rejects, reason, reject);
	if (!reject) {
		reject = memory_zeroed(sizeof *reject);
		reject->reason = reason;
		HASH_ADD_KEYPTR(hh, node->rejects, reason, strlen(reason), reject);
	}
	reject->packets++;
	if (!is_first_from(reject, sender))
		return;
	va_start(arguments, format);
	vsnprintf(detail, sizeof detail, format, arguments);
	va_end(arguments);
	node_log(node, LOG_LEVEL_WARNING, "dropped a packet from %s (%s): %s",
	         ipv4_text(sender).text, reason, detail);
}

void rejects_report(const struct node *node, json_t *rows)
{
	for (const struct reject *reject = node->rejects; reject; reject = reject->hh.next)
		json_array_append_new(rows, json_pack("{ss sI}", "reason", reject->reason,
		                                      "packets", (json_int_t)reject->packets));
}

void rejects_clear(struct node *node)
{
	struct reject *reject = node->rejects;

	HASH_CLEAR(hh, node->rejects);
	for (struct reject *next; reject; reject = next) {
		next = reject->hh.next;
		free(reject);
	}
}
