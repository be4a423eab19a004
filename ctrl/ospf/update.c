/* Receiving Link State Update packets: the steps of section 13, and table 19. */
#include "ctrl/ospf/flood.h"
#include "ctrl/ospf/originate.h"

/* One packet's sender, and what goes straight back to it. */
struct reception {
	struct ospf *ospf;
	struct ospf_neighbor *sender;
	struct ospf_batch acknowledgments, updates;
};

/* Steps 1 to 3 */
static bool is_valid(struct ospf_neighbor *sender, const struct lsa_header *header,
                     struct reader body)
{
	const struct lsa_key *key = &header->key;
	struct ospf_port *port = sender->port;
	uint16_t checksum = lsa_checksum(header, body);

	if (header->checksum != checksum) {
		ospf_reject(port, "ospf-bad-lsa-checksum", sender->address,
		            "LSA %s from %s has checksum 0x%04x, not 0x%04x",
		            ipv4_text(key->id).text, ipv4_text(key->router).text, header->checksum,
		            checksum);
		return false;
	}
	if (!ospf_database_takes_type(port->ospf, key->type))
		ospf_reject(port, "ospf-bad-lsa-type", sender->address,
		            "LSA %s from %s has type %u, which the area lacks",
		            ipv4_text(key->id).text, ipv4_text(key->router).text, key->type);
	else if (!lsa_is_well_formed(header, body))
		ospf_reject(port, "ospf-bad-lsa", sender->address,
		            "LSA %s from %s is malformed: type %u, length %u, sequence 0x%08x",
		            ipv4_text(key->id).text, ipv4_text(key->router).text, key->type,
		            header->length, (uint32_t)header->sequence);
	else
		return true;
	ospf_request_remove(sender, key); /* asking again would bring the same */
	return false;
}

static bool is_backup_hearing_designated(const struct ospf_neighbor *sender)
{
	return sender->port->state == OSPF_PORT_BACKUP &&
	       sender->address == sender->port->designated;
}

/*
 * Step 4, except that it is kept for a moment, unflooded. If it has overtaken the instance that it
 * flushes, that one would else be taken as new, and stay for an hour.
 */
static void take_unknown_flush(struct reception *reception, const struct lsa_header *header,
                               struct reader body)
{
	ospf_batch_add_header(&reception->acknowledgments, header);
	if (ospf_database_has_room(reception->ospf, header, NULL))
		ospf_database_install(reception->ospf, NULL, header, body);
}

/*
 * A flush from the router's last life may come after its new life has described the same instance.
 * Flooding never goes back to the sender, so it would not learn that it has to originate again.
 */
static void echo_early_flush(struct ospf_neighbor *sender, struct lsa *lsa)
{
	if (lsa_is_flushed(lsa) && lsa->header.key.router == sender->id &&
	    ospf_now(sender->port->ospf) < sender->changed_at + OSPF_STRAGGLING)
		ospf_retransmission_add(sender, lsa);
}

/* Step 5. `lsa` is the database's copy, or NULL. */
static void take_newer(struct reception *reception, struct lsa *lsa,
                       const struct lsa_header *header, struct reader body)
{
	struct ospf *ospf = reception->ospf;
	struct ospf_neighbor *sender = reception->sender;
	bool flooded = !ospf_request_find(sender, &header->key);

	if (flooded && lsa && lsa->flooded && /* (a) */
	    ospf_now(ospf) < lsa->installed_at + LSA_MIN_ARRIVAL * SECOND)
		return;
	if (!ospf_database_has_room(ospf, header, lsa)) {
		ospf_neighbor_overflow(sender, header);
		ospf_request_remove(sender, &header->key);
		ospf_batch_add_header(&reception->acknowledgments, header);
		return;
	}
	lsa = ospf_database_install(ospf, lsa, header, body); /* (c) and (d) */
	lsa->flooded = flooded;
	if (!ospf_flood(ospf, lsa, sender) && /* (b) and (e) */
	    (sender->port->state != OSPF_PORT_BACKUP || is_backup_hearing_designated(sender)))
		ospf_acknowledge_later(sender->port, header);
	echo_early_flush(sender, lsa);
	ospf_own_received(ospf, lsa); /* (f) */
}

/* Step 7 */
static void take_duplicate(struct reception *reception, struct lsa *lsa,
                           const struct lsa_header *header)
{
	if (!ospf_retransmission_remove(reception->sender, lsa))
		ospf_batch_add_header(&reception->acknowledgments, header);
	else if (is_backup_hearing_designated(reception->sender))
		ospf_acknowledge_later(reception->sender->port, header);
}

/* Step 8 */
static void answer_older(struct reception *reception, struct lsa *lsa)
{
	bool wrapping = lsa_is_flushed(lsa) && lsa->header.sequence == LSA_MAX_SEQUENCE;

	if (!wrapping && ospf_now(reception->ospf) >= lsa->quiet_until)
		ospf_batch_add_lsa(&reception->updates, lsa);
}

static void take(struct reception *reception, const struct lsa_header *header, struct reader body)
{
	struct ospf *ospf = reception->ospf;
	struct lsa *lsa = ospf_database_find(ospf, &header->key);
	struct lsa_header ours = lsa ? ospf_lsa_header(ospf, lsa) : *header;
	int order = lsa_compare(header, &ours);

	if (!lsa && header->age == LSA_MAX_AGE && !ospf->synchronizing)
		take_unknown_flush(reception, header, body);
	else if (!lsa || order > 0)
		take_newer(reception, lsa, header, body);
	else if (ospf_request_find(reception->sender, &header->key)) /* step 6 */
		ospf_neighbor_start_over(reception->sender,
		                         "it sent an LSA older than it described");
	else if (order == 0)
		take_duplicate(reception, lsa, header);
	else
		answer_older(reception, lsa);
}

bool ospf_update_receive(struct ospf_neighbor *neighbor, struct reader body)
{
	struct reception reception = {neighbor->port->ospf, neighbor,
	                              ospf_batch_direct(neighbor, OSPF_ACKNOWLEDGMENT),
	                              ospf_batch_direct(neighbor, OSPF_UPDATE)};
	struct ospf_update update;
	struct lsa_header header;
	struct reader contents;

	if (!ospf_update_read(body, &update))
		return false;
	while (neighbor->state >= OSPF_EXCHANGE &&
	       ospf_update_next(&update, neighbor->port->number, &header, &contents))
		if (is_valid(neighbor, &header, contents))
			take(&reception, &header, contents);
	ospf_batch_send(&reception.acknowledgments);
	ospf_batch_send(&reception.updates);
	return true;
}
