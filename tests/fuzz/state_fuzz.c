/*
 * The state file. The daemon starts and runs on any. What it made of the file, it saves, and all
 * of that comes back the same.
 */

#include "tests/fuzz/world.h"

#define CONFIG                                                      \
	"[display hall]\ndevice = /dev/ttyS0\nprobe_interval = 0\n" \
	"[gpo hall 2]\nmax_on = 5\n[page hall clock]\nrow1 = {time:%H:%M}\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer file = { 0 };
	struct buffer saved;
	struct world world;

	buffer_add(&file, (const char *)data, size);
	world_init(&world, world_config(CONFIG), &file);

	const struct moment start = world_moment();
	cJSON *entry = world_snapshot(&world);

	world_run(&world, MSEC(300));
	world_call(&world, "status", NULL);
	world_call(&world, "pages", NULL);
	world_call(&world, "screen", NULL);

	const bool writable = world.store.writable;

	world_finish(&world, &saved);
	if (writable)
		cJSON_Delete(check_json(saved.data, saved.size - 1));
	else
		CHECK(saved.size == file.size && memcmp(saved.data, file.data, saved.size) == 0);
	world_check_restores(CONFIG, entry, start);
	buffer_finish(&saved);
	buffer_finish(&file);
	return 0;
}
