/* Reads commands out of the stream of bytes, and carries them out. */

#include "lib/protocol/encode.h"
#include "lib/sim/parts.h"

#define SAVE_TIME MSEC(10) /* for each byte */

/* Checks the arguments that choose a place or a mode, which come before any block of bytes. */
static bool args_in_range(const struct sim *sim, enum command_id id, const uint8_t *args)
{
	for (const struct arg *arg = commands[id].args; arg->name; arg++, args++) {
		const struct arg_range range = arg_range(&sim->state.model, arg);
		const bool chooses = arg->kind == ARG_NUMBER || arg->kind == ARG_COLUMN ||
				     arg->kind == ARG_ROW || arg->kind == ARG_DIGIT_ROW ||
				     arg->kind == ARG_OUTPUT;

		if (chooses && (*args < range.min || *args > range.max))
			return false;
	}
	return true;
}

static bool is_locked_out(const struct sim *sim, enum command_id id)
{
	return command_is_locked_out(id, sim->state.settings.lock);
}

static bool is_saved(const struct sim *sim, enum command_id id)
{
	const bool by_trait =
		sim->traits.saves_settings && (id == CMD_SET_CONTRAST || id == CMD_AUTO_SCROLL_OFF);

	return !is_locked_out(sim, id) &&
	       (by_trait || command_saves(&sim->state.model, id) ||
		(sim->state.remember && (commands[id].flags & REMEMBERED)));
}

static struct pattern pattern_of(const uint8_t *args)
{
	struct pattern pattern;

	for (size_t y = 0; y < CELL_HEIGHT; y++)
		pattern.rows[y] = args[y] & FULL_ROW;
	return pattern;
}

static void save(struct sim *sim, enum command_id id, const uint8_t *args, size_t size)
{
	struct sim_memory *memory = &sim->state.memory;

	/* The Adafruit backpack skips the write when a level, its colour or its size is unchanged.
	 */
	sim->state.counters.saves +=
		!sim_is_adafruit(sim) || !sim_settings_hold(&memory->settings, id, args);
	switch (id) {
	case CMD_SET_STARTUP_SCREEN:
		memcpy(memory->startup_screen, args, size);
		break;
	case CMD_SAVE_CHARACTER:
		memory->banks[args[0]][args[1]] = pattern_of(&args[2]);
		break;
	case CMD_SAVE_STARTUP_CHARACTER:
		memory->banks[BANK_STARTUP][args[0]] = pattern_of(&args[1]);
		break;
	case CMD_SET_STARTUP_GPO:
		memory->settings.outputs[args[0] - 1] = args[1];
		break;
	case CMD_WRITE_CUSTOMER_DATA:
		memcpy(memory->customer_data, args, size);
		break;
	case CMD_SET_SERIAL_NUMBER:
		if (!memory->has_serial_number)
			memcpy(memory->serial_number, args, size);
		memory->has_serial_number = true;
		break;
	default:
		sim_settings_apply(&memory->settings, &sim->state.model, id, args);
		break;
	}
}

static void reply(struct sim *sim, enum command_id id, const uint8_t *bytes, size_t size)
{
	if (sim->traits.mute)
		return;
	sim_keypad_before_reply(sim, id);
	for (size_t i = 0; i < size; i++)
		sim_port_send(sim, bytes[i]);
}

void sim_firmware_send_packet(struct sim *sim)
{
	struct message packet;

	sim_bridge_take_packet(sim, &packet);
	reply(sim, sim->parser.id, packet.bytes, packet.size);
}

static void answer(struct sim *sim, enum command_id id)
{
	const struct sim_state *state = &sim->state;
	const size_t size = commands[id].reply_size;
	uint8_t key;

	switch (id) {
	case CMD_POLL_KEY:
		if (sim->traits.strict_polls && state->settings.auto_transmit)
			break;
		sim_keypad_before_reply(sim, id);
		key = sim_keypad_poll(sim);
		reply(sim, id, &key, size);
		break;
	case CMD_READ_CUSTOMER_DATA:
		reply(sim, id, state->memory.customer_data, size);
		break;
	case CMD_READ_VERSION: /* the classic manual has it "over RS-232 only" */
		if (sim->traits.on_i2c && state->model.dialect == DIALECT_CLASSIC)
			break;
		if (!sim->traits.light_mutes_version || !sim->light_changed)
			reply(sim, id, &state->model.firmware, size);
		break;
	case CMD_READ_MODULE_TYPE:
		if (!sim->traits.light_mutes_type || !sim->light_changed)
			reply(sim, id, &state->model.type, size);
		break;
	default:
		reply(sim, id, state->memory.serial_number, size);
		break;
	}
}

static void act(struct sim *sim, enum command_id id, const uint8_t *args)
{
	struct sim_state *state = &sim->state;

	switch (id) {
	case CMD_CLEAR_SCREEN:
		sim_glass_clear(sim);
		sim->light_changed = false;
		break;
	case CMD_SET_CURSOR:
		state->col = (uint8_t)(args[0] - 1);
		state->row = (uint8_t)(args[1] - 1);
		break;
	case CMD_GO_HOME:
	case CMD_SET_SIZE:
		state->col = state->row = 0;
		break;
	case CMD_CURSOR_BACK:
		sim_glass_back(sim);
		break;
	case CMD_CURSOR_FORWARD:
		sim_glass_forward(sim);
		break;
	case CMD_DEFINE_CHARACTER:
		sim_glass_define(sim, args[0], pattern_of(&args[1]));
		break;
	case CMD_LOAD_BANK:
		sim_glass_load(sim, state->memory.banks[args[0]]);
		break;
	case CMD_ONEWIRE_SEARCH:
		sim_bridge_search(sim);
		break;
	case CMD_ONEWIRE_TRANSACTION:
		sim_bridge_transact(sim, args);
		break;
	case CMD_CLEAR_KEY_BUFFER:
		sim->keypad.buffered = 0;
		break;
	case CMD_BACKLIGHT_ON:
	case CMD_BACKLIGHT_OFF:
		sim_settings_start_timer(sim);
		sim->light_changed = true;
		break;
	case CMD_SET_REMEMBER:
		state->remember = args[0];
		break;
	default:
		sim_figures_run(sim, id, args);
		break;
	}
}

static enum command_id swap_gpo_command(enum command_id id)
{
	if (id == CMD_GPO_ON || id == CMD_GPO_OFF)
		return id == CMD_GPO_ON ? CMD_GPO_OFF : CMD_GPO_ON;
	if (id == CMD_LONE_GPO_ON || id == CMD_LONE_GPO_OFF)
		return id == CMD_LONE_GPO_ON ? CMD_LONE_GPO_OFF : CMD_LONE_GPO_ON;
	return id;
}

static void run(struct sim *sim, enum command_id id, const uint8_t *args, size_t size)
{
	struct sim_settings settings = sim->state.settings;

	if (sim->traits.swaps_gpo_commands)
		id = swap_gpo_command(id);
	if (sim->traits.ignores_gpo_number && (id == CMD_GPO_ON || id == CMD_GPO_OFF))
		args = (const uint8_t *)"\1";
	sim_emit(sim, SIM_COMMAND, id, size > 0 ? args[0] : 0);
	if (sim->traits.on_i2c && (commands[id].flags & SERIAL_ONLY)) {
		sim->state.counters.lacked++;
		sim_emit(sim, SIM_LACKED, 0, (uint8_t)commands[id].opcode[0]);
		return;
	}
	if (!args_in_range(sim, id, args)) {
		sim->state.counters.bad_args++;
		return;
	}
	if (is_locked_out(sim, id))
		return;
	if (is_saved(sim, id))
		save(sim, id, args, size);
	sim_settings_apply(&settings, &sim->state.model, id, args);
	sim_settings_activate(sim, &settings);
	if (commands[id].reply_size > 0)
		answer(sim, id);
	else
		act(sim, id, args);
}

/* A command that the model lacks ends with its opcode, so that its arguments are printed. */
static void match_opcode(struct sim *sim)
{
	struct sim_parser *parser = &sim->parser;
	const struct message *read = &parser->pending;
	const bool lacked = sim->traits.lacks && strchr(sim->traits.lacks, read->bytes[0]);

	for (enum command_id id = 0; id < COMMAND_COUNT && !lacked; id++) {
		const char *opcode = commands[id].opcode;

		if ((uint8_t)opcode[0] != read->bytes[0] || !model_has(&sim->state.model, id) ||
		    strlen(opcode) < read->size || memcmp(opcode, read->bytes, read->size) != 0)
			continue;
		if (strlen(opcode) == read->size) {
			parser->id = id;
			parser->pending.size = 0;
		}
		return;
	}
	parser->in_command = false;
	parser->drops_next = sim->traits.swallows;
	sim->state.counters.lacked++;
	sim_emit(sim, SIM_LACKED, 0, read->bytes[0]);
}

void sim_firmware_take(struct sim *sim, uint8_t byte)
{
	struct sim_parser *parser = &sim->parser;
	struct message *pending = &parser->pending;

	if (parser->drops_next) {
		parser->drops_next = false;
		return;
	}
	if (!parser->in_command) {
		parser->in_command = byte == COMMAND_PREFIX;
		parser->id = COMMAND_COUNT;
		pending->size = 0;
		if (!parser->in_command && !(sim->state.settings.lock & LOCK_TEXT))
			sim_glass_print(sim, byte);
		return;
	}
	pending->bytes[pending->size++] = byte;
	if (parser->id == COMMAND_COUNT)
		match_opcode(sim);
	if (parser->id == COMMAND_COUNT)
		return;

	const size_t size =
		command_args_size(&sim->state.model, parser->id, pending->bytes, pending->size);

	if (is_saved(sim, parser->id) && (pending->size > 0 || size == 0))
		sim_spend(sim, SAVE_TIME);
	if (pending->size == size) {
		parser->in_command = false;
		run(sim, parser->id, pending->bytes, size);
	}
}
