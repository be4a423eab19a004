/*
 * Any burst of frames through the real stages. Every frame is sent, given to the host or counted
 * as dropped; no buffer leaks; and nothing depends on what a buffer held before, or on tracing.
 *
 * The input is a byte for the port, and for each frame a byte of flags, its length and its bytes.
 */
#include <rte_hash_crc.h>

#include "dp/stage/headers.h"
#include "dp/stage/pipeline.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/support/pipeline_rig.h"

enum { PORTS = 5, MOST_FRAMES = 16, SMALLEST_MTU = 576 };

enum {
	WHOLE = 1, /* else it starts at the ethertype, and is for the port's MAC */
	MEND = 2,  /* gives IPv4 its length and checksum, which chance would not */
	FROM_HOST = 4,
	STRETCH = 8, /* fills it up to a length that the upper four bits choose */
};

/* Bursts of one byte leave the worker no credit to carry from one run to the next. */
static const char config[] =
	"router-id = '10.255.0.1';"
	"ports = ("
	"  { name = 'a'; type = 'tap'; device = 't0'; address = '10.0.0.1/24'; },"
	"  { name = 'b'; type = 'tap'; device = 't1'; address = '10.0.1.1/24'; mtu = 576; },"
	"  { name = 'c'; type = 'tap'; device = 't2'; address = '10.0.2.1/24'; shape = true;"
	"    label-space = 'port'; mpls-mtu = 1600; },"
	"  { name = 'd'; type = 'tap'; device = 'down'; address = '10.0.3.1/24'; },"
	"  { name = 'e'; type = 'tap'; device = 'full'; } );"
	"neighbors = ("
	"  { address = '10.0.0.2'; mac = '02:00:00:00:01:00'; },"
	"  { address = '10.0.1.2'; mac = '02:00:00:00:01:01'; },"
	"  { address = '10.0.2.2'; mac = '02:00:00:00:01:02'; } );"
	"switchlets = ("
	"  { name = 'gold'; ports = ['a', 'c']; labels = '32-47'; bandwidth = '10M'; } );"
	"labels = ("
	"  { in = 16; out = [200]; via = '10.0.0.2'; },"
	"  { in = 17; out = [1000, 2, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25]; via = '10.0.1.2'; },"
	"  { in = 18; via = '10.0.1.2'; },"
	"  { in = 19; },"
	"  { in = 20; ttl = 'pipe'; },"
	"  { in = 21; payload = 'ethernet'; to = 'b'; vid = 7; },"
	"  { in = 22; payload = 'ipv6'; via = '10.0.0.2'; vid = 7; ttl = 'pipe'; },"
	"  { in = 23; out = [200]; via = '10.0.0.3'; },"
	"  { in = 24; out = [200]; via = '10.0.3.2'; },"
	"  { in = 25; via = '10.0.0.2'; bandwidth = '1M'; burst = 1; excess-burst = 1; },"
	"  { in = 26; payload = 'ethernet'; to = 'a'; bandwidth = '1M'; burst = 1;"
	"    exceed = 'remark'; remark-class = 5; },"
	"  { in = 32; out = [32]; via = '10.0.2.2'; switchlet = 'gold'; },"
	"  { in = 33; out = [33]; via = '10.0.2.2'; switchlet = 'gold'; bandwidth = '1M';"
	"    burst = 1; },"
	"  { in = 34; switchlet = 'gold'; },"
	"  { in = 16; port = 'c'; out = [200]; via = '10.0.1.2'; } );"
	"routes = ("
	"  { prefix = '11.0.0.0/8'; out = [300, 301]; via = '10.0.1.2'; },"
	"  { prefix = '14.0.0.0/8'; out = [300]; entropy = true; via = '10.0.0.2'; },"
	"  { prefix = '12.0.0.0/25'; via = '10.0.0.2'; } );"
	"vlans = ("
	"  { port = 'a'; vid = 1; to = 'b'; swap = 2; push = 3; },"
	"  { port = 'a'; vid = 1; inner-vid = 2; to = 'c'; pop = 2; },"
	"  { port = 'a'; vid = 2; mac = '02:00:00:00:00:01'; to = 'e'; },"
	"  { port = 'e'; to = 'a'; push = 9; tpid = '802.1ad'; } );"
	"classifiers = ("
	"  { name = 'source'; source = '13.0.0.0/8'; switchlet = 'gold'; },"
	"  { name = 'tagged'; vid = 5; switchlet = 'gold'; } );"
	"filters = ("
	"  { switchlet = 'gold'; name = 'dns'; destination-port = '53'; out = [40];"
	"    via = '10.0.2.2'; },"
	"  { switchlet = 'gold'; name = 'syn'; pcap = 'tcp[13] & 2 != 0'; via = '10.0.0.2'; } );";

struct burst {
	unsigned port, count;
	bool may_multiply; /* by fragmenting, or by router alert's copy */
	struct frame {
		unsigned flags, length;
		uint8_t bytes[RIG_LONGEST_FRAME];
	} frames[MOST_FRAMES];
};

static struct worker *worker;

/* Walks the tags and labels. Returns true if a label is router alert. */
static bool find_payload(const struct frame *frame, unsigned *at)
{
	bool alert = false;

	for (*at = ETHERNET_HEADER; *at + TAG_BYTES <= frame->length &&
	                            ethertype_is_tag(load_be16(frame->bytes + *at - 2));)
		*at += TAG_BYTES;
	bool more = load_be16(frame->bytes + *at - 2) == ETHER_TYPE_MPLS;
	for (; more && *at + SHIM_BYTES <= frame->length; *at += SHIM_BYTES) {
		alert |= shim_label(load_be32(frame->bytes + *at)) == LABEL_ROUTER_ALERT;
		more = !(load_be32(frame->bytes + *at) & SHIM_BOTTOM);
	}
	return alert;
}

static void add_frame(struct burst *burst, unsigned flags, const uint8_t *bytes, unsigned length)
{
	struct frame *frame = &burst->frames[burst->count++];
	unsigned start = flags & WHOLE ? 0 : ETHER_TYPE_AT, at;

	*frame = (struct frame){flags, start + length, {2, 0, 0, 0, 0, burst->port + 1, 2}};
	memcpy(frame->bytes + start, bytes, length);
	if (flags & STRETCH)
		frame->length += (flags >> 4) * 100;
	burst->may_multiply |= find_payload(frame, &at);
	burst->may_multiply |= frame->length + (DATAPLANE_MAX_PUSH + 3) * SHIM_BYTES > SMALLEST_MTU;
	if (flags & MEND && at + IPV4_HEADER <= frame->length &&
	    ip_version(frame->bytes + at) == 4) {
		store_be16(frame->bytes + at + IPV4_LENGTH_AT, frame->length - at);
		ipv4_set_checksum(frame->bytes + at);
	}
}

static void inject(const struct burst *burst, uint8_t stale)
{
	struct rte_mbuf *received[MOST_FRAMES];
	unsigned count = 0;

	for (unsigned i = 0; i < burst->count; i++) {
		const struct frame *frame = &burst->frames[i];
		received[count++] = rig_buffer(frame->bytes, frame->length, stale);
		/* Linux writes no frame without a header. */
		if (!(frame->flags & FROM_HOST) || frame->length < ETHERNET_HEADER)
			continue;
		received[--count]->port = burst->port;
		*mbuf_note(received[count]) = ERRAND_FROM_HOST;
		pipeline_run_errand(worker, received[count]);
	}
	pipeline_receive(worker, burst->port, received, count);
}

/* A sum over the frames, since the shaper may order them differently from run to run. */
static uint64_t digest(const struct rig_outcome *outcome)
{
	uint64_t sum = 0;

	for (unsigned i = 0; i < outcome->sent + outcome->punted; i++) {
		const struct rig_frame *frame = &outcome->frames[i];
		sum += rte_hash_crc(frame->bytes, frame->length,
		                    frame->port * 8 + frame->host_class);
	}
	return sum + rte_hash_crc(outcome->drops, sizeof outcome->drops, 0);
}

static uint64_t run(const struct burst *burst, uint8_t stale)
{
	rig_begin();
	worker->next_ip_id = 0;
	inject(burst, stale);

	const struct rig_outcome *outcome = rig_finish();
	unsigned ends = outcome->sent + outcome->punted + outcome->dropped;
	uint64_t errors = outcome->drops[DROP_TTL_EXPIRED] + outcome->drops[DROP_NO_ROUTE] +
	                  outcome->drops[DROP_TOO_BIG];

	REQUIRE(ends >= burst->count);
	REQUIRE(ends <= burst->count + errors || burst->may_multiply);
	return digest(outcome);
}

int LLVMFuzzerInitialize(int *count __rte_unused, char ***arguments __rte_unused)
{
	worker = rig_start(config);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct burst burst;

	if (!size)
		return 0;
	burst.port = data[0] % PORTS;
	burst.count = burst.may_multiply = 0;
	for (size_t at = 1; at + 2 <= size && burst.count < MOST_FRAMES; at += 2 + data[at + 1])
		add_frame(&burst, data[at], data + at + 2,
		          RTE_MIN((size_t)data[at + 1], size - at - 2));

	uint64_t expected = run(&burst, 0);
	REQUIRE(run(&burst, 0xff) == expected);

	/* A trace takes frames one by one, so it reorders those of different lanes. */
	dataplane_trace_start(worker->dataplane, &(struct trace_match){ALL_PORTS, -1, -1},
	                      MOST_FRAMES);
	REQUIRE(run(&burst, 0x45) == expected || burst.count > 1);
	dataplane_trace_stop(worker->dataplane);
	return 0;
}
