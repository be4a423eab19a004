#include "dp/trace.h"

#include <stdarg.h>

#include "base/memory.h"
#include "dp/stage/headers.h"
#include "dp/worker.h"

struct trace_entry {
	struct trace_record record;
	_Atomic bool finished;
};

struct trace {
	struct trace_match match;
	unsigned count, read;
	_Atomic unsigned begun; /* workers write it */
	struct trace_entry entries[];
};

static bool matches(const struct trace_match *match, const uint8_t *frame, uint32_t length)
{
	bool vid = match->vid < 0, label = match->label < 0;
	uint32_t at = ETHERNET_HEADER;
	uint16_t ethertype = length >= at ? load_be16(frame + ETHER_TYPE_AT) : 0;

	for (; ethertype_is_tag(ethertype) && at + TAG_BYTES <= length; at += TAG_BYTES) {
		vid |= (load_be16(frame + at) & TAG_VID_MASK) == match->vid;
		ethertype = load_be16(frame + at + 2);
	}
	for (; ethertype == ETHER_TYPE_MPLS && at + SHIM_BYTES <= length; at += SHIM_BYTES) {
		label |= shim_label(load_be32(frame + at)) == (uint32_t)match->label;
		if (load_be32(frame + at) & SHIM_BOTTOM)
			ethertype = ETHER_TYPE_IPV4;
	}
	if (!match->source.length && !match->destination.length)
		return vid && label;
	return vid && label && ethertype == ETHER_TYPE_IPV4 && at + IPV4_HEADER <= length &&
	       ip_version(frame + at) == 4 &&
	       prefix_contains(match->source, load_be32(frame + at + IPV4_SOURCE_AT)) &&
	       prefix_contains(match->destination, load_be32(frame + at + IPV4_DESTINATION_AT));
}

struct short_text trace_mac(const uint8_t *bytes)
{
	struct mac mac;

	memcpy(&mac, bytes, sizeof mac);
	return mac_text(mac);
}

struct trace_record *trace_begin(struct worker *worker, unsigned port, const struct rte_mbuf *mbuf)
{
	struct trace *trace = worker->trace;
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);

	if (relaxed(trace->begun) >= trace->count || !(trace->match.ports & PORT_BIT(port)) ||
	    !matches(&trace->match, frame, mbuf->data_len))
		return NULL;
	unsigned index = trace->begun++;
	if (index >= trace->count)
		return NULL;

	struct trace_record *record = &trace->entries[index].record;
	record->worker = worker->number;
	record->port = port;
	record->length = mbuf->pkt_len;
	if (mbuf->data_len >= ETHERNET_HEADER)
		trace_step(record, "ethernet: %s to %s, type 0x%04x", trace_mac(frame + 6).text,
		           trace_mac(frame).text, load_be16(frame + ETHER_TYPE_AT));
	return record;
}

void trace_step(struct trace_record *record, const char *format, ...)
{
	size_t used = strlen(record->steps);
	char line[160];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof line, format, arguments);
	va_end(arguments);
	if (used + strlen(line) + 1 < sizeof record->steps)
		snprintf(record->steps + used, sizeof record->steps - used, "%s\n", line);
}

void trace_finish(struct worker *worker, struct trace_record *record)
{
	publish(((struct trace_entry *)record)->finished, true);
	worker->wake_control = true;
}

static void adopt(struct worker *worker, void *trace)
{
	worker->trace = trace;
}

void dataplane_trace_start(struct dataplane *dataplane, const struct trace_match *match,
                           unsigned count)
{
	dataplane_trace_stop(dataplane);
	dataplane->trace = memory_zeroed(sizeof(struct trace) + count * sizeof(struct trace_entry));
	dataplane->trace->match = *match;
	dataplane->trace->count = count;
	workers_call(dataplane, adopt, dataplane->trace);
}

const struct trace_record *dataplane_trace_next(struct dataplane *dataplane)
{
	struct trace *trace = dataplane->trace;

	if (!trace || trace->read == trace->count ||
	    !acquired(trace->entries[trace->read].finished))
		return NULL;
	return &trace->entries[trace->read++].record;
}

void dataplane_trace_stop(struct dataplane *dataplane)
{
	if (!dataplane->trace)
		return;
	workers_call(dataplane, adopt, NULL);
	free(dataplane->trace);
	dataplane->trace = NULL;
}
