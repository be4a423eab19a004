#include "ctrl/rsvp/signalling.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

struct rsvp_lsp *rsvp_lsp_start(struct node *node, const struct rsvp_request *request,
                                rsvp_listener *listener, void *context, struct error *error)
{
	error_set(error, "RSVP is not running");
	return NULL;
}

void rsvp_lsp_change(struct rsvp_lsp *lsp, const struct rsvp_request *request)
{
}

void rsvp_lsp_stop(struct rsvp_lsp *lsp)
{
}

const struct protocol rsvp_protocol = {0};
