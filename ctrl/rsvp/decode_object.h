/* Each of these reads one object's body into the message, and fails the body if it is malformed. */
#pragma once

#include "ctrl/rsvp/message.h"

struct rsvp_decoder {
	struct rsvp_message *message;
	struct rsvp_traffic *flowspec; /* the latest, which holds for the filters after it */
	struct reader *body;
	uint8_t c_type;
};

void rsvp_decode_session(struct rsvp_decoder *decoder);
void rsvp_decode_hop(struct rsvp_decoder *decoder);
void rsvp_decode_error(struct rsvp_decoder *decoder);
void rsvp_decode_id(struct rsvp_decoder *decoder);
void rsvp_decode_label_request(struct rsvp_decoder *decoder);
void rsvp_decode_attribute(struct rsvp_decoder *decoder);
void rsvp_decode_switchlet(struct rsvp_decoder *decoder);
void rsvp_decode_hello(struct rsvp_decoder *decoder);
void rsvp_decode_restart(struct rsvp_decoder *decoder);
void rsvp_decode_flow_object(struct rsvp_decoder *decoder, uint8_t class_number);
void rsvp_decode_simple(struct rsvp_decoder *decoder, uint8_t class_number);
