#include "dp/stage/filter.h"

/* Filters run before any policer, so each switchlet's have a budget: a fifth of a worker's time. */
enum { TIME_SHARE = 5, FREE_WORK = 8, LEAST_WORK_A_SECOND = 2000000 };

static struct flow read_flow(const struct packet *packet)
{
	const uint8_t *ip = packet->data, *transport = ip + ipv4_header_length(ip);
	struct flow flow = {
		.ip = ip,
		.length = packet->length,
		.source = load_be32(ip + IPV4_SOURCE_AT),
		.destination = load_be32(ip + IPV4_DESTINATION_AT),
		.vid = packet->vid,
		.port = packet->in_port,
		.protocol = ip[IPV4_PROTOCOL_AT],
		.dscp = ip[IPV4_TOS_AT] >> 2,
	};

	flow.has_ports = (flow.protocol == IPPROTO_TCP || flow.protocol == IPPROTO_UDP ||
	                  flow.protocol == IPPROTO_SCTP) &&
	                 ipv4_is_first_fragment(ip) && transport + 4 <= ip + packet->length;
	if (flow.has_ports) {
		flow.source_port = load_be16(transport);
		flow.destination_port = load_be16(transport + 2);
	}
	return flow;
}

static struct hit hit_of(const struct worker *worker, const struct filter *filter)
{
	return hit_at(worker,
	              &worker->dataplane->filters.slots.of_worker[worker->number][filter->slot]);
}

bool filter_choose(struct packet *packet, struct hit *hit)
{
	const struct filter_table *table = &packet->worker->dataplane->filters;
	struct flow flow = read_flow(packet);
	const struct filter *filter = filter_table_match(table, OPERATOR_FILTERS, &flow);

	if (!filter) {
		if (packet->vid)
			packet_drop(packet, DROP_UNKNOWN_VLAN);
		return !packet->vid;
	}
	TRACE(packet, "classifier: %s", filter->name);
	packet->owner = hit_of(packet->worker, filter);
	slot_count(packet->owner.slot, packet->mbuf->data_len);

	unsigned switchlet = packet->owner.action->switchlet;
	struct pacer *pacer = &packet_pacers(packet)->filters;
	if (pacer->busy_until > packet->worker->now + rte_get_tsc_hz() / 200) {
		packet_drop(packet, DROP_FILTER_TIME);
		return false;
	}
	uint64_t started = clock_now();
	flow.work = 0;
	filter = filter_table_match(table, switchlet, &flow);
	if (flow.work >
	    FREE_WORK) /* at most what the work can cost, as the thread may have been preempted */
		pacer->busy_until = RTE_MAX(pacer->busy_until, packet->worker->now) +
		                    RTE_MIN((clock_now() - started) * TIME_SHARE,
		                            flow.work * (rte_get_tsc_hz() / LEAST_WORK_A_SECOND));
	if (filter) {
		TRACE(packet, "filter: %s", filter->name);
		*hit = hit_of(packet->worker, filter);
	} else if (hit->action->switchlet != switchlet) { /* its own routes are its last resort */
		packet_drop(packet, DROP_NO_FILTER);
		return false;
	}
	return true;
}
