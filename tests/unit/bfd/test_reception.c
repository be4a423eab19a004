/* Which session a packet reaches, against RFC 5880 section 6.8.6 and RFC 5881. */
#include "ctrl/rejects.h"
#include "tests/unit/bfd/fixture.h"

static struct datagram down_with(uint32_t your_discriminator)
{
	struct bfd_packet packet = rig->theirs;

	packet.state = BFD_DOWN;
	packet.your_discriminator = your_discriminator;
	return rig_datagram(&packet);
}

/* `reason` is NULL where it must not be counted. */
static void assert_discarded(const struct datagram *datagram, const char *reason)
{
	enum bfd_state before = rig->session->state;
	json_t *rows = json_array();
	json_t *expected =
		reason ? json_pack("[{ss si}]", "reason", reason, "packets", 1) : json_array();

	node_receive(rig->node, datagram);
	rejects_report(rig->node, rows);
	assert_true(json_equal(rows, expected));
	assert_int_equal(rig->session->state, before);
	json_decref(rows);
	json_decref(expected);
}

TEST(a_packet_that_has_crossed_a_router_is_refused)
{
	struct datagram datagram = down_with(0);

	datagram.ttl = 254;
	assert_discarded(&datagram, "bfd-bad-ttl");
}

TEST(authentication_is_refused)
{
	struct datagram datagram = down_with(0);
	uint8_t bytes[BFD_PACKET_LENGTH + 4] = {[BFD_PACKET_LENGTH] = 1, 4, 1, 'x'};

	memcpy(bytes, datagram.payload, datagram.length);
	bytes[1] |= 0x04;
	bytes[3] = datagram.length = sizeof bytes;
	datagram.payload = bytes;
	assert_discarded(&datagram, "bfd-authentication");
}

TEST(a_wrong_discriminator_neither_ends_a_session_nor_keeps_it_alive)
{
	rig_bring_up(rig);
	rig_wait(rig, 200 * MILLISECOND);

	struct datagram datagram = down_with(rig->session->discriminator + 1);
	assert_discarded(&datagram, "bfd-unknown-session");
	rig_wait(rig, 100 * MILLISECOND);
	assert_int_equal(rig->downs, 1);
}

TEST(the_discriminator_of_our_earlier_life_is_dropped_quietly)
{
	struct datagram datagram = down_with(rig->session->discriminator + 1);

	assert_discarded(&datagram, NULL);
}

TEST(a_session_is_bound_to_its_port)
{
	struct datagram datagram = down_with(rig->session->discriminator);

	datagram.port = LINK;
	assert_discarded(&datagram, "bfd-wrong-port");
}

TEST(on_a_lan_the_first_packet_is_matched_by_its_source)
{
	struct datagram datagram = down_with(0);

	datagram.source++;
	assert_discarded(&datagram, NULL);
	datagram.source--;
	node_receive(rig->node, &datagram);
	assert_int_equal(rig->session->state, BFD_INIT);
}

TEST(on_a_point_to_point_link_any_source_will_do)
{
	struct bfd_watch *watch = bfd_watch(rig->node, LINK, 0x0a000102, rig_count_down, rig);
	struct datagram datagram = down_with(0);

	datagram.port = LINK;
	node_receive(rig->node, &datagram);
	assert_int_equal(watch->session->state, BFD_INIT);
	assert_int_equal(rig->session->state, BFD_DOWN);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_packet_that_has_crossed_a_router_is_refused),
		RIG_TEST(authentication_is_refused),
		RIG_TEST(a_wrong_discriminator_neither_ends_a_session_nor_keeps_it_alive),
		RIG_TEST(the_discriminator_of_our_earlier_life_is_dropped_quietly),
		RIG_TEST(a_session_is_bound_to_its_port),
		RIG_TEST(on_a_lan_the_first_packet_is_matched_by_its_source),
		RIG_TEST(on_a_point_to_point_link_any_source_will_do),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
