/* lib/hd44780 on the model of the pins, where time passes only on the bus and in its waits. */
#include "lib/base/macros.h"
#include "lib/hd44780/interpreter.h"
#include "tests/unit/check.h"
#include "tests/unit/hd44780/board.h"

static const struct kind {
	const char *name;
	enum backpack_id backpack;
	bool can_read; /* the chip */
} kinds[] = {
	{ "pcf8574", BACKPACK_PCF8574, true },
	{ "pcf8574-inverted", BACKPACK_PCF8574_INVERTED, true },
	{ "grounded", BACKPACK_PCF8574, false },
	{ "mjkdz", BACKPACK_MJKDZ, true },
	{ "mcp23008", BACKPACK_MCP23008, false },
	{ "plate", BACKPACK_PLATE, true },
};

#define for_each_kind(kind) \
	for (const struct kind *(kind) = kinds; (kind) < kinds + ARRAY_SIZE(kinds); (kind)++)

struct bench {
	struct expander_bus bus;
	struct board *board;
	struct board_view *view;
	struct lcd lcd;
	struct interpreter interpreter;
	uint32_t refusals; /* so many transfers fail, after half of their bytes */
	uint64_t seed;
	uint8_t cols, rows;
	uint8_t codes[80], glyphs[64]; /* as they should be */
};

static bool transfer(struct expander_bus *bus, const uint8_t *out, size_t size, uint8_t *in)
{
	struct bench *bench = container_of(bus, struct bench, bus);
	const bool refused = bench->refusals > 0;

	bench->refusals -= refused;
	board_transfer(bench->board, out, refused ? size / 2 : size, in, in && !refused);
	return !refused;
}

static void pass(struct expander_bus *bus, usec_t time)
{
	board_pass(container_of(bus, struct bench, bus)->board, time * 1000);
}

static void feed(struct bench *bench, const uint8_t *bytes, size_t size)
{
	interpreter_feed(&bench->interpreter, &bench->lcd, bytes, size);
}

#define SEND(bench, ...)                                                                          \
	(feed(bench, (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })), \
	 CHECK(lcd_flush(&(bench)->lcd)))

static void put(struct bench *bench, uint32_t cell, uint8_t code)
{
	const uint8_t bytes[] = { 0xFE, 0x47, (uint8_t)(cell % bench->cols + 1),
				  (uint8_t)(cell / bench->cols + 1), code };

	bench->codes[cell] = code;
	feed(bench, bytes, sizeof(bytes));
}

static void draw_at_random(struct bench *bench)
{
	const uint32_t slot = random_below(&bench->seed, 8);
	uint8_t definition[11] = { 0xFE, 0x4E, (uint8_t)slot };

	for (size_t row = 0; row < 8; row++)
		definition[3 + row] = (uint8_t)random_below(&bench->seed, 32);
	memcpy(&bench->glyphs[slot * 8], &definition[3], 8);
	feed(bench, definition, 5); /* a transfer may end within a command */
	CHECK(lcd_flush(&bench->lcd));
	feed(bench, &definition[5], 6);
	for (uint32_t left = random_below(&bench->seed, 60); left > 0; left--)
		put(bench, random_below(&bench->seed, bench->cols * bench->rows),
		    (uint8_t)random_below(&bench->seed, 0xFE));
	CHECK(lcd_flush(&bench->lcd));
}

static bool is_right(const struct bench *bench)
{
	return memcmp(bench->view->codes, bench->codes, (size_t)bench->cols * bench->rows) == 0 &&
	       memcmp(bench->view->glyphs, bench->glyphs, sizeof(bench->glyphs)) == 0 &&
	       bench->view->lit && !bench->view->underline && !bench->view->block;
}

static void start(struct bench *bench, const struct kind *kind, uint8_t cols, uint8_t rows,
		  uint32_t rate)
{
	*bench = (struct bench){ .bus = { transfer, pass, rate },
				 .board = board_create(kind->name, cols, rows, rate),
				 .cols = cols,
				 .rows = rows };
	bench->view = board_view(bench->board);
	memset(bench->codes, ' ', sizeof(bench->codes));
	CHECK(lcd_open(&bench->lcd, &backpacks[kind->backpack], &bench->bus, cols, rows));
	SEND(bench, 0xFE, 0x52, 0xFE, 0x42, 0x00);
}

static void finish(struct bench *bench)
{
	if (bench->view->violation)
		FAIL("%s", bench->view->violation);
	CHECK(bench->view->longest_transfer <= 10000000);
	board_destroy(bench->board);
}

static bool check(struct bench *bench)
{
	const bool was_well = lcd_check(&bench->lcd);

	CHECK(lcd_flush(&bench->lcd));
	return was_well;
}

static void every_board_size_and_rate_draws_within_the_chips_times(void)
{
	static const uint8_t sizes[][2] = { { 8, 2 },  { 16, 1 }, { 16, 2 }, { 16, 4 },
					    { 20, 2 }, { 20, 4 }, { 24, 2 }, { 40, 2 } };
	static const uint32_t rates[] = { 10000, 100000, 150000, 400000, 1000000 };
	struct bench bench;

	for_each_kind(kind)
	{
		for (size_t i = 0; i < ARRAY_SIZE(sizes) * ARRAY_SIZE(rates); i++) {
			const uint8_t *size = sizes[i / ARRAY_SIZE(rates)];

			start(&bench, kind, size[0], size[1], rates[i % ARRAY_SIZE(rates)]);
			bench.seed = i;
			for (size_t round = 0; round < 4; round++) {
				draw_at_random(&bench);
				CHECK(is_right(&bench) && check(&bench) && is_right(&bench));
			}
			finish(&bench);
		}
	}
}

static void the_model_objects_to_a_bus_that_is_faster_than_it_is_said_to_be(void)
{
	struct bench bench;

	start(&bench, kinds, 20, 4, 400000);
	bench.bus.rate = 100000;
	draw_at_random(&bench);
	CHECK(!is_right(&bench));
	CHECK_CONTAINS(bench.view->violation, "busy");
	board_destroy(bench.board);
}

static void the_cursor_and_the_light_follow_their_commands(void)
{
	struct bench bench;

	for_each_kind(kind)
	{
		start(&bench, kind, 20, 4, 100000);
		SEND(&bench, 0xFE, 0x47, 20, 1, 'a', 'b', 0xFE, 0x4A, 0xFE, 0x46);
		CHECK(memcmp(&bench.view->codes[19], "ab", 2) == 0);
		CHECK(bench.view->cursor == 21 && bench.view->underline && !bench.view->lit);
		SEND(&bench, 0xFE, 0x4B, 0xFE, 0x53, 0xFE, 0x48, 0xFE, 0x4C, 0xFE, 0x4C, 0xFE,
		     0x4D);
		for (size_t checks = 0; checks < 3; checks++) {
			CHECK(bench.view->cursor == 79 && bench.view->block &&
			      !bench.view->underline);
			CHECK(check(&bench) && !bench.view->lit);
		}
		SEND(&bench, 0xFE, 0x58, 0xFE, 0x54, 0xFE, 0x42, 0x00);
		CHECK(is_right(&bench));
		finish(&bench);
	}
}

static void checks_and_repaints_never_blink(void)
{
	struct bench bench;

	for_each_kind(kind)
	{
		start(&bench, kind, 20, 4, 100000);
		draw_at_random(&bench);
		board_pass(bench.board, 1000000);

		const int64_t changes = bench.view->changes;

		CHECK(check(&bench) && check(&bench));
		SEND(&bench, 0xFE, 0x52);
		CHECK_INT(bench.view->changes, changes);
		SEND(&bench, 0xFE, 0x46);
		board_pass(bench.board, 1000000);
		CHECK_INT(bench.view->changes, changes + 1);
		finish(&bench);
	}
}

static void changes_take_little_more_than_the_least_time(void)
{
	const int64_t least =
		(1 + 326) * 90000; /* one address and 80 characters, in one transfer */
	struct bench bench;

	for_each_kind(kind)
	{
		for (uint32_t stride = 1; stride <= 4; stride++) {
			start(&bench, kind, 20, 4, 100000);
			bench.view->bus_time = bench.view->transfers = 0;
			for (uint32_t cell = 0; cell < 80; cell += stride)
				put(&bench, cell, 'x');
			CHECK(lcd_flush(&bench.lcd) && is_right(&bench));
			CHECK(bench.view->bus_time * 100 <= least * 115 &&
			      bench.view->transfers <= 4);
			bench.view->transfers = 0;
			put(&bench, 45, 'y');
			CHECK(lcd_flush(&bench.lcd) && is_right(&bench));
			CHECK_INT(bench.view->transfers, 1);
			finish(&bench);
		}
	}
}

/* Faults strike an idle screen and a busy one. Only an idle chip that cannot be read waits. */
static void one_check_heals_what_can_be_noticed_and_a_repaint_the_rest(void)
{
	struct bench bench;

	for_each_kind(kind)
	{
		uint32_t spoilt = 0;

		start(&bench, kind, 20, 4, kind->can_read ? 100000 : 400000);
		for (uint32_t round = 0; round < 300; round++) {
			const enum board_fault fault = round % (LOST_PULSE + 1);
			const bool draws = fault == LOST_PULSE || random_below(&bench.seed, 2);

			board_inject(bench.board, fault);
			for (uint32_t left = draws ? 1 + round % 4 : 0; left > 0; left--)
				draw_at_random(&bench);
			board_pass(bench.board, 50000000);
			spoilt += !is_right(&bench);
			check(&bench);
			if (!kind->can_read && !draws && (fault == CUT_LCD || fault == EXTRA_PULSE))
				SEND(&bench, 0xFE, 0x52);
			if (!is_right(&bench))
				FAIL("%s is wrong after round %" PRIu32, kind->name, round);
			bench.view->violation = NULL;
			bench.view->violations = 0;
			draw_at_random(&bench);
			CHECK(is_right(&bench) && check(&bench) && !bench.view->violation);
		}
		CHECK(spoilt > 150);
		finish(&bench);
	}
}

static void a_spoilt_transfer_is_mended_and_a_second_is_reported(void)
{
	struct bench bench;

	for_each_kind(kind)
	{
		start(&bench, kind, 20, 4, 100000);
		for (uint32_t round = 0; round < 50; round++) {
			bench.refusals = 1;
			draw_at_random(&bench);
			CHECK(is_right(&bench) && bench.refusals == 0);
		}
		bench.refusals = 2;
		put(&bench, 0, bench.codes[0] == 'a' ? 'b' : 'a');
		CHECK(!lcd_flush(&bench.lcd));
		board_destroy(bench.board);
	}
}

static void a_transfer_that_a_power_cut_spoilt_is_mended_once_the_chip_has_started(void)
{
	struct bench bench;

	for_each_kind(kind)
	{
		start(&bench, kind, 20, 4, 100000);
		board_inject(bench.board, CUT_BOTH);
		bench.refusals = 1;
		put(&bench, 0, 'a');
		CHECK(lcd_flush(&bench.lcd) && is_right(&bench));
		board_destroy(bench.board);
	}
}

static void a_power_cut_of_the_plate_presses_no_button(void)
{
	struct bench bench;

	start(&bench, &kinds[ARRAY_SIZE(kinds) - 1], 16, 2, 100000);
	CHECK_INT(lcd_read_keys(&bench.lcd, 0), 0);
	board_set_buttons(bench.board, 0x12);
	CHECK_INT(lcd_read_keys(&bench.lcd, 0), 0x12);
	board_set_buttons(bench.board, 0);
	expander_release(&bench.lcd.expander); /* as another program might */
	CHECK_INT(lcd_read_keys(&bench.lcd, 0), 0);
	CHECK(lcd_flush(&bench.lcd));
	for (uint32_t round = 0; round < 200; round++) {
		board_inject(bench.board, CUT_BOTH);
		if (round > 0)
			draw_at_random(&bench); /* which lands in any of the registers */
		CHECK_INT(lcd_read_keys(&bench.lcd, 0), 0);
		check(&bench);
		CHECK(is_right(&bench));
	}
	board_destroy(bench.board);
}

int main(void)
{
	RUN(every_board_size_and_rate_draws_within_the_chips_times);
	RUN(the_model_objects_to_a_bus_that_is_faster_than_it_is_said_to_be);
	RUN(the_cursor_and_the_light_follow_their_commands);
	RUN(checks_and_repaints_never_blink);
	RUN(changes_take_little_more_than_the_least_time);
	RUN(one_check_heals_what_can_be_noticed_and_a_repaint_the_rest);
	RUN(a_spoilt_transfer_is_mended_and_a_second_is_reported);
	RUN(a_transfer_that_a_power_cut_spoilt_is_mended_once_the_chip_has_started);
	RUN(a_power_cut_of_the_plate_presses_no_button);
	return 0;
}
