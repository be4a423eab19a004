/* Dividing the ports among the switchlets. */
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "ctrl/forwarding/port.h"
#include "ctrl/model/change.h"
#include "ctrl/switchlet/divider.h"
#include "ctrl/switchlet/switchlet.h"
#include "ctrl/switchlet/terms.h"

static bool blame(const struct switchlet *switchlet, struct error *error)
{
	error_prefix(error, "switchlet %s: ", switchlet->name.text);
	error->line = switchlet->line;
	return switchlet->line ? false : error_about_victim(error);
}

static bool find_ports(const struct layout *layout, struct list names, port_set *ports,
                       struct error *error)
{
	*ports = names.items ? 0 : layout->port_numbers;
	for (uint32_t i = 0; i < names.count; i++) {
		int port = layout_port_named(layout, ((const struct name *)names.items)[i].text,
		                             error);
		if (port < 0)
			return false;
		*ports |= PORT_BIT(port);
	}
	return true;
}

/* A newcomer never takes the number of one that is leaving, whose entries may still be in use. */
static bool choose_number(const struct layout *former, struct switchlet *switchlet,
                          unsigned *next_unused, struct error *error)
{
	const struct switchlet *before = divider_find(former, switchlet->name.text, NULL);

	while (!before && *next_unused < DATAPLANE_MAX_SWITCHLETS &&
	       former->switchlets[*next_unused])
		++*next_unused;
	if (!before && *next_unused == DATAPLANE_MAX_SWITCHLETS)
		return fail(error, "there are %d switchlets, which is the limit; delete one first",
		            DATAPLANE_MAX_SWITCHLETS - 1);
	switchlet->number = before ? before->number : (*next_unused)++;
	return true;
}

/* Lays what is given over what the share has. */
static void allot(struct share *share, const struct allotment *allotment)
{
	if (allotment->labels.last)
		share->labels = allotment->labels;
	if (allotment->out_labels.last) {
		share->out_labels = allotment->out_labels;
		share->out_labels_given = true;
	} else if (!share->out_labels_given) {
		share->out_labels = share->labels;
	}
	share->rate = allotment->bandwidth ?: share->rate;
	share->burst = allotment->burst ?: share->burst;
	share->raw_ethernet |= allotment->raw_ethernet;
	share->max_entries = allotment->max_entries ?: share->max_entries;
}

static bool add_switchlet(struct layout *layout, const struct layout *former,
                          const struct record *record, unsigned *next_unused, struct error *error)
{
	struct draft draft;
	const struct switchlet_object *object = record_unpack(record, &draft);
	struct switchlet *switchlet = memory_zeroed(sizeof *switchlet);

	switchlet->name = object->name;
	switchlet->line = record_is_new(record) ? record->line : 0;
	HASH_ADD_STR(layout->switchlets_by_name, name.text, switchlet);
	if (!find_ports(layout, object->ports, &switchlet->ports, error) ||
	    (record->origin != ORIGIN_BUILT_IN &&
	     !choose_number(former, switchlet, next_unused, error)))
		return blame(switchlet, error);
	layout->switchlets[switchlet->number] = switchlet;
	PORT_SET_FOREACH(port, switchlet->ports) {
		switchlet->shares[port].rate = RATE_UNLIMITED;
		switchlet->shares[port].max_entries =
			object->socket ? TENANT_DEFAULT_MAX_ENTRIES : UNSET;
		allot(&switchlet->shares[port], &object->allotment);
	}
	return true;
}

static bool add_share(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct share_object *object = record_unpack(record, &draft);
	struct switchlet *switchlet = divider_find(layout, object->switchlet.text, error);
	int port = switchlet ? divider_port_named(layout, switchlet, object->port.text,
	                                          record->origin, error)
	                     : -1;

	if (port < 0)
		return record_blame_in_change(record, error);
	if (!switchlet->number) {
		error_set(error, "default has whatever the others leave; change those, or the "
		                 "port's bandwidth");
		return record_blame_in_change(record, error);
	}
	allot(&switchlet->shares[port], &object->allotment);
	switchlet->line = switchlet->line ?: record_is_new(record) ? record->line : 0;
	return true;
}

static bool sockets_differ(const struct layout *layout, const struct store *store,
                           struct error *error)
{
	json_t *owners = json_object(); /* by path */
	bool differ = true;

	STORE_FOREACH(record, store, KIND_SWITCHLET) {
		struct draft draft;
		const struct switchlet_object *object = record_unpack(record, &draft);
		const char *other = json_string_value(json_object_get(owners, object->socket));
		if (other && differ) {
			error_set(error, "switchlet %s has the socket %s too; give each its own",
			          other, object->socket);
			differ = blame(divider_find(layout, object->name.text, NULL), error);
		}
		if (object->socket)
			json_object_set_new(owners, object->socket, json_string(object->name.text));
	}
	json_decref(owners);
	return differ;
}

static int compare_claims(const void *first, const void *second)
{
	const struct label_claim *a = first, *b = second;

	return (int)(a->space - b->space) ?: (int)(a->labels.first - b->labels.first);
}

static void collect_claims(struct layout *layout)
{
	for (const struct switchlet *each = layout->switchlets_by_name; each;
	     each = each->hh.next) {
		PORT_SET_FOREACH(port, each->ports) {
			if (!each->shares[port].labels.last)
				continue;
			layout->claims = memory_grow(layout->claims, &layout->claim_capacity,
			                             layout->claim_count, sizeof *layout->claims);
			layout->claims[layout->claim_count++] = (struct label_claim){
				layout_label_space(layout, port), each->shares[port].labels, each};
		}
	}
	if (layout->claim_count)
		qsort(layout->claims, layout->claim_count, sizeof *layout->claims, compare_claims);
}

static bool refuse_overlap(const struct label_claim *a, const struct label_claim *b,
                           struct error *error)
{
	const struct label_claim *later = a->switchlet->line > b->switchlet->line ? a : b;
	const struct label_claim *earlier = later == a ? b : a;

	error_set(error, "labels %u-%u overlap %u-%u of switchlet %s; choose a free range",
	          later->labels.first, later->labels.last, earlier->labels.first,
	          earlier->labels.last, earlier->switchlet->name.text);
	return blame(later->switchlet, error);
}

/* Leaves the claims sorted and disjoint, each switchlet's own overlapping ones merged. */
static bool divide_labels(struct layout *layout, struct error *error)
{
	size_t kept = 0;

	collect_claims(layout);
	for (size_t i = 0; i < layout->claim_count; i++) {
		struct label_claim *claim = &layout->claims[i],
				   *last = kept ? &layout->claims[kept - 1] : NULL;
		if (!last || last->space != claim->space || last->labels.last < claim->labels.first)
			layout->claims[kept++] = *claim;
		else if (last->switchlet == claim->switchlet)
			last->labels.last = MAX(last->labels.last, claim->labels.last);
		else
			return refuse_overlap(last, claim, error);
	}
	layout->claim_count = kept;
	return true;
}

static bool divide_bandwidth(struct layout *layout, unsigned number, struct error *error)
{
	const struct layout_port *port = &layout->ports[number];
	const struct switchlet *latest = NULL;
	uint64_t taken = 0;

	if (port->bandwidth == RATE_UNLIMITED)
		return true;
	for (const struct switchlet *each = layout->switchlets_by_name; each;
	     each = each->hh.next) {
		if (!each->number || !(each->ports & PORT_BIT(number)))
			continue;
		if (each->shares[number].rate != RATE_UNLIMITED) {
			taken += each->shares[number].rate;
		} else if (!port->overbook) {
			error_set(error,
			          "port %s has a bandwidth to divide; give the switchlet one too, "
			          "or set "
			          "overbook on the port",
			          port->device.name);
			return blame(each, error);
		}
		latest = !latest || each->line > latest->line ? each : latest;
	}
	layout->switchlets[0]->shares[number].rate = port->bandwidth - MIN(taken, port->bandwidth);
	if (!latest || taken <= port->bandwidth || port->overbook)
		return true;
	error_set(error,
	          "the switchlets on port %s add up to %s, and it has %s; lower them, or set "
	          "overbook on "
	          "the port",
	          port->device.name, rate_text(taken).text, rate_text(port->bandwidth).text);
	return latest->line ? blame(latest, error) : port_blame(port, error);
}

bool divider_lay_out(struct layout *layout, const struct store *store, const struct layout *former,
                     struct error *error)
{
	unsigned next_unused = 1;

	STORE_FOREACH(record, store, KIND_SWITCHLET)
		if (!add_switchlet(layout, former, record, &next_unused, error))
			return false;
	STORE_FOREACH(record, store, KIND_SHARE)
		if (!add_share(layout, record, error))
			return false;
	PORT_SET_FOREACH(port, layout->port_numbers)
		if (!divide_bandwidth(layout, port, error))
			return false;
	return divide_labels(layout, error) && sockets_differ(layout, store, error);
}

void divider_free(struct layout *layout)
{
	struct switchlet *switchlet = layout->switchlets_by_name;

	HASH_CLEAR(hh, layout->switchlets_by_name);
	while (switchlet) {
		struct switchlet *next = switchlet->hh.next;
		terms_free(switchlet);
		free(switchlet);
		switchlet = next;
	}
	free(layout->claims);
}
