#include "daemon/config/keys.h"

#include <assert.h>
#include <stdlib.h>
#include <strings.h>

#include "daemon/config/readers.h"

const struct param *keys_find(const struct param *keys, const char *name)
{
	for (const struct param *key = keys; key->name; key++)
		if (strcasecmp(key->name, name) == 0)
			return key;
	return NULL;
}

static bool fill(const struct param *key, const char *text, void *target, struct fault *fault)
{
	char *plain = key->has_syntax ? copy_with_plain_blanks(text) : NULL;
	const bool filled =
		(key->read ? key->read : read_by_type)(key, plain ? plain : text,
						       (char *)target + key->offset, fault);

	free(plain);
	return filled;
}

bool key_read(const struct param *key, const struct entry *entry, void *target, uint32_t *given_at,
	      struct mistakes *mistakes)
{
	struct fault fault;

	if (*given_at > 0) {
		mistake_at(mistakes, entry->line, "%s is given twice; the first is on %s",
			   entry->key, mistakes_name_line(mistakes, *given_at, entry->line).text);
		return false;
	}
	*given_at = entry->line;
	if (!entry->value)
		return false;
	if (fill(key, entry->value, target, &fault))
		return true;
	mistake_at(mistakes, entry->line, "%s: %s", entry->key, fault.message);
	return false;
}

void keys_read(const struct param *keys, const struct section *section, void *target,
	       struct mistakes *mistakes)
{
	uint32_t given_at[MAX_KEYS] = { 0 };
	bool filled[MAX_KEYS] = { 0 };
	struct fault fault;

	assert(param_whole(keys) - keys <= MAX_KEYS);
	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];
		const struct param *key = keys_find(keys, entry->key);

		if (key)
			filled[key - keys] |=
				key_read(key, entry, target, &given_at[key - keys], mistakes);
	}
	for (const struct param *key = keys; key->name; key++)
		if (key->preset && !filled[key - keys] && !fill(key, key->preset, target, &fault))
			abort();
}

void keys_preset(const struct param *keys, void *target)
{
	keys_read(keys, &(struct section){ 0 }, target, NULL);
}
