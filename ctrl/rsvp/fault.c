/* Errors in plain words. */
#include <stdarg.h>

#include "base/memory.h"
#include "ctrl/rsvp/lsp.h"

enum { ANY_VALUE = -1 };

/* The first that matches. */
static const struct {
	uint8_t code;
	int value;
	const char *words;
} meanings[] = {
	{RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE, "there is not enough bandwidth"},
	{RSVP_ADMISSION_FAILURE, ANY_VALUE, "the reservation was not admitted"},
	{RSVP_POLICY_FAILURE, RSVP_PREEMPTED, "it was preempted by an LSP of higher priority"},
	{RSVP_POLICY_FAILURE, RSVP_POLICY_REJECTION,
         "policy forbids it, or its switchlet is missing or lacks a port"},
	{RSVP_POLICY_FAILURE, ANY_VALUE, "policy forbids it"},
	{RSVP_SERVICE_PREEMPTED, ANY_VALUE, "it was preempted"},
	{RSVP_TRAFFIC_CONTROL_ERROR, ANY_VALUE, "its rate or service is not accepted"},
	{RSVP_SYSTEM_ERROR, RSVP_TOO_MANY_SESSIONS, "there are too many sessions"},
	{RSVP_SYSTEM_ERROR, RSVP_TOO_LONG, "a message is too long"},
	{RSVP_ROUTING_PROBLEM, RSVP_BAD_EXPLICIT_ROUTE,
         "the explicit route is too long or not understood"},
	{RSVP_ROUTING_PROBLEM, RSVP_BAD_STRICT_NODE, "the next strict hop is not a neighbour"},
	{RSVP_ROUTING_PROBLEM, RSVP_BAD_LOOSE_NODE, "there is no route to the next loose hop"},
	{RSVP_ROUTING_PROBLEM, RSVP_BAD_INITIAL_SUBOBJECT,
         "the explicit route does not lead through this router"},
	{RSVP_ROUTING_PROBLEM, RSVP_NO_ROUTE,
         "there is no route onward, or the link or neighbour is down"},
	{RSVP_ROUTING_PROBLEM, RSVP_UNACCEPTABLE_LABEL, "the next hop's label cannot be used"},
	{RSVP_ROUTING_PROBLEM, RSVP_ROUTING_LOOP, "the route has a loop"},
	{RSVP_ROUTING_PROBLEM, RSVP_NON_RSVP_ROUTER, "a router without RSVP is in the way"},
	{RSVP_ROUTING_PROBLEM, RSVP_LABEL_ALLOCATION_FAILURE, "no label is free"},
	{RSVP_ROUTING_PROBLEM, RSVP_UNSUPPORTED_L3PID,
         "the protocol that it would carry is not supported"},
	{RSVP_ROUTING_PROBLEM, RSVP_UNKNOWN_INTERFACE, "the unnumbered link is not known"},
};

bool rsvp_fault_set(struct rsvp_fault *fault, const struct rsvp *rsvp, int port, uint8_t code,
                    uint16_t value, const char *format, ...)
{
	uint32_t router = rsvp->node->layout->router_id;
	struct rsvp_hop where = port < 0 ? (struct rsvp_hop){router} : rsvp_port_hop(rsvp, port);
	char words[sizeof fault->reason];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(words, sizeof words, format, arguments);
	va_end(arguments);
	fault->error = (struct rsvp_error){
		where.address, 0, code, value, {where.address, where.identifier}};
	snprintf(fault->reason, sizeof fault->reason, "at %s: %s", ipv4_text(router).text, words);
	text_make_printable(fault->reason); /* it may have been cut within a character */
	return false;
}

static const char *meaning_of(struct rsvp_error error, struct short_text *room)
{
	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++)
		if (meanings[i].code == error.code &&
		    (meanings[i].value == ANY_VALUE || meanings[i].value == error.value))
			return meanings[i].words;
	if (error.code == RSVP_UNKNOWN_CLASS || error.code == RSVP_UNKNOWN_C_TYPE)
		*room = short_text("objects of class %u and C-Type %u are not supported",
		                   error.value >> 8, error.value & 0xff);
	else
		*room = short_text("it was refused with error code %u, value %u", error.code,
		                   error.value);
	return room->text;
}

void rsvp_fault_describe(struct rsvp_fault *fault, struct rsvp *rsvp, struct rsvp_error error)
{
	uint32_t router = rsvp_router_of(rsvp, error.node) ?: error.node;
	struct short_text room, link = {""};

	if (error.interface.identifier)
		link = short_text(", on its link %u", error.interface.identifier);
	else if (router != error.node)
		link = short_text(", on its link %s", ipv4_text(error.node).text);
	fault->error = error;
	snprintf(fault->reason, sizeof fault->reason, "at %s%s: %s", ipv4_text(router).text,
	         link.text, meaning_of(error, &room));
}

void rsvp_fault_keep(struct rsvp_lsp *lsp, const struct rsvp_fault *fault)
{
	free(lsp->fault);
	lsp->fault = fault ? memcpy(memory_zeroed(sizeof *fault), fault, sizeof *fault) : NULL;
}
