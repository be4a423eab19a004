/* Link State Request packets: sending (10.9) and receiving (10.7). */
#include "base/memory.h"
#include "ctrl/ospf/neighbor.h"

/* For one request. The neighbour asks again for the rest (10.9). */
enum { MAX_ANSWER_BYTES = 256 << 10 };

struct lsa_request {
	UT_hash_handle hh;
	struct lsa_header header;
	bool outstanding;
};

static void send_requests(struct timer *timer)
{
	struct ospf_neighbor *neighbor = CONTAINER_OF(timer, struct ospf_neighbor, requesting);
	struct ospf_port *port = neighbor->port;
	uint8_t bytes[DATAPLANE_MAX_MTU];
	struct writer body = writer_of(bytes, ospf_body_room(port));

	if (!neighbor->requests) {
		ospf_neighbor_loading_done(neighbor);
		return;
	}
	for (struct lsa_request *request = neighbor->requests;
	     request && body.length + OSPF_REQUEST_BYTES <= body.room; request = request->hh.next) {
		ospf_request_write(&body, &request->header.key);
		neighbor->requests_outstanding += !request->outstanding;
		request->outstanding = true;
	}
	ospf_send(port, OSPF_REQUEST, ospf_direct_address(neighbor), reader_of(bytes, body.length));
	node_timer(port->ospf->node, timer, port->settings.retransmit_interval, send_requests);
}

/* From a timer, so that a neighbour's state never changes in the midst of flooding. */
static void go_on(struct ospf_neighbor *neighbor)
{
	if (!neighbor->requests_outstanding)
		ospf_timer_within(neighbor->port->ospf, &neighbor->requesting, 0, send_requests);
}

static struct lsa_request *find(const struct ospf_neighbor *neighbor, const struct lsa_key *key)
{
	struct lsa_request *request;

	LSA_HASH_FIND(neighbor->port->ospf, neighbor->requests, key, request);
	return request;
}

const struct lsa_header *ospf_request_find(const struct ospf_neighbor *neighbor,
                                           const struct lsa_key *key)
{
	const struct lsa_request *request = find(neighbor, key);

	return request ? &request->header : NULL;
}

unsigned ospf_request_count(const struct ospf_neighbor *neighbor)
{
	return HASH_COUNT(neighbor->requests);
}

void ospf_request_add(struct ospf_neighbor *neighbor, const struct lsa_header *header)
{
	const struct ospf *ospf = neighbor->port->ospf;
	struct lsa_request *request = find(neighbor, &header->key);

	if (request) {
		request->header = *header;
	} else if (ospf_request_count(neighbor) >= ospf->settings.max_lsas ||
	           ospf_database_bytes_left_after(ospf, header) < 0) {
		ospf_neighbor_overflow(neighbor, header);
	} else {
		request = memory_zeroed(sizeof *request);
		request->header = *header;
		LSA_HASH_ADD(ospf, neighbor->requests, header.key, request);
		go_on(neighbor);
	}
}

void ospf_request_remove(struct ospf_neighbor *neighbor, const struct lsa_key *key)
{
	struct lsa_request *request = find(neighbor, key);

	if (!request)
		return;
	ospf_neighbor_progressed(neighbor);
	neighbor->requests_outstanding -= request->outstanding;
	HASH_DEL(neighbor->requests, request);
	free(request);
	go_on(neighbor);
}

void ospf_requests_clear(struct ospf_neighbor *neighbor)
{
	struct lsa_request *request = neighbor->requests;

	HASH_CLEAR(hh, neighbor->requests);
	for (struct lsa_request *next; request; request = next) {
		next = request->hh.next;
		free(request);
	}
	neighbor->requests_outstanding = 0;
	timer_stop(&neighbor->requesting);
}

bool ospf_request_receive(struct ospf_neighbor *neighbor, struct reader body)
{
	struct ospf_batch answer = ospf_batch_direct(neighbor, OSPF_UPDATE);
	uint64_t number = ++neighbor->port->ospf->requests_received;
	size_t room = MAX_ANSWER_BYTES;

	if (body.left % OSPF_REQUEST_BYTES)
		return false;
	while (body.left && neighbor->state >= OSPF_EXCHANGE) {
		struct lsa_key key = ospf_request_read(&body, neighbor->port->number);
		struct lsa *lsa = ospf_database_find(neighbor->port->ospf, &key);
		if (!lsa) {
			ospf_batch_discard(&answer);
			ospf_neighbor_start_over(neighbor, "it asked for an LSA that we lack");
		} else if (lsa->answered_in != number && lsa->header.length <= room) {
			lsa->answered_in = number;
			room -= lsa->header.length;
			ospf_batch_add_lsa(&answer, lsa);
		}
	}
	ospf_batch_send(&answer);
	return true;
}
