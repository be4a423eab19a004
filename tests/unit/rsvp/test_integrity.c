/* RFC 2747. */
#include "tests/unit/rsvp/cases.h"

static const struct rsvp_key key = {1, RSVP_HMAC_MD5, "sesame"};

static void add_key(struct rsvp_rig *rig)
{
	rig_ask(rig, "add.rsvp-key", "'id': 1, 'algorithm': 'hmac-md5', 'secret': 'sesame'");
	rig->key = &key;
	rig->sequence = 1000;
}

static unsigned hellos_answered(struct rsvp_rig *rig, uint64_t sequence)
{
	struct rsvp_message hello = rig_hello(1, 0, 0);

	rig->sequence = sequence - 1;
	rig_hear(rig, WEST, &hello);
	return rig_drain(rig, WEST, RSVP_HELLO);
}

RIG_TEST(what_is_unsigned_or_wrongly_signed_leaves_no_state)
{
	const struct rsvp_key *keys[] = {NULL, &(struct rsvp_key){2, RSVP_HMAC_MD5, "sesame"},
	                                 &(struct rsvp_key){1, RSVP_HMAC_MD5, "barley"},
	                                 &(struct rsvp_key){1, RSVP_HMAC_SHA_1, "sesame"}};
	struct rsvp_message path = rig_path(1, MEGABIT);

	add_key(rig);
	for (unsigned i = 0; i < 4; i++) {
		rig->key = keys[i];
		rig_hear(rig, WEST, &path);
	}
	assert_int_equal(rig_rejected(rig, "rsvp-unauthenticated"), 1);
	assert_int_equal(rig_rejected(rig, "rsvp-unknown-key"), 1);
	assert_int_equal(rig_rejected(rig, "rsvp-bad-digest"), 2);
	assert_int_equal(json_array_size(rig_ask(rig, "show.rsvp.neighbors", "")), 0);
}

RIG_TEST(a_neighbour_is_believed_once_it_answers_the_challenge)
{
	add_key(rig);
	assert_int_equal(hellos_answered(rig, 1000), 0);

	struct rsvp_message response = rig_take(rig, WEST, RSVP_CHALLENGE);
	response.header.type = RSVP_RESPONSE;
	response.challenge.sequence++;
	rig_hear(rig, WEST, &response);
	assert_int_equal(hellos_answered(rig, 2000), 0);
	response.challenge.sequence--;
	rig_hear(rig, WEST, &response);
	assert_int_equal(hellos_answered(rig, 2000), 0);
	assert_int_equal(hellos_answered(rig, 2002), 1);
}

RIG_TEST(a_sequence_number_counts_once_and_may_be_overtaken_by_a_few)
{
	add_key(rig);
	rig_ask(rig, "set.rsvp", "'integrity-handshake': false");
	for (unsigned sequence = 100; sequence <= 200; sequence += 2)
		assert_int_equal(hellos_answered(rig, sequence), 1);
	assert_int_equal(hellos_answered(rig, 151), 1);
	assert_int_equal(hellos_answered(rig, 151), 0);
	assert_int_equal(hellos_answered(rig, 121), 0);
	assert_int_equal(rig_rejected(rig, "rsvp-replayed"), 2);
}

RIG_TEST(a_challenge_is_answered_under_the_key_that_it_names)
{
	struct rsvp_message message = {.header.type = RSVP_CHALLENGE,
	                               .parts = RSVP_HAS_CHALLENGE,
	                               .challenge = {.key_id = 1, 0x1122334455667788}};
	struct error error;

	add_key(rig);
	rig_ask(rig, "add.rsvp-key", "'id': 2, 'secret': 'newer'");
	rig->key = NULL;
	rig_hear(rig, WEST, &message);
	message = rig_take(rig, WEST, RSVP_RESPONSE);
	assert_true(message.integrity.key_id == 1 &&
	            message.challenge.sequence == 0x1122334455667788);
	assert_null(rsvp_integrity_verify(rsvp_bytes_reader(rig->last->bytes), &message,
	                                  &rig->node->rsvp->ports[WEST].keys, &error));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_is_unsigned_or_wrongly_signed_leaves_no_state),
		cmocka_unit_test(a_neighbour_is_believed_once_it_answers_the_challenge),
		cmocka_unit_test(a_sequence_number_counts_once_and_may_be_overtaken_by_a_few),
		cmocka_unit_test(a_challenge_is_answered_under_the_key_that_it_names),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
