#include "daemon/config/unknown.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/words.h"

enum { MAX_TYPO = 2, KEY_SIZE = 32 }; /* characters by which a mistyped key differs; bytes */

void unknown_refuse_section(const struct section_kind *const *kinds, const struct section *section,
			    struct mistakes *mistakes)
{
	struct suggestion suggestion = { .typed = section->kind };
	const char *names[MAX_KEYS + 1] = { 0 };
	struct buffer advice = { 0 };

	for (size_t i = 0; kinds[i]; i++)
		suggestion_offer(&suggestion, names[i] = kinds[i]->name);
	if (suggestion.nearest) {
		const struct section_kind *kind = kinds[word_index(suggestion.nearest, names)];

		buffer_printf(&advice, "did you mean [%s%s%s]?", kind->name,
			      *kind->words ? " " : "", kind->words);
	} else {
		buffer_add_string(&advice, "a heading begins with ");
		word_add_choices(&advice, names);
	}
	mistake_at(mistakes, section->line, "unknown section [%.40s]; %s", section->kind,
		   advice.data);
	buffer_finish(&advice);
}

static bool takes(const struct section_kind *kind, const char *name)
{
	for (const struct param *group = kind->numbered; group && group->name; group++) {
		const char *rest = name;

		if (!word_skip(&rest, group->name) || !isdigit((uint8_t)*rest))
			continue;
		rest += strspn(rest, DECIMAL_DIGITS);

		const struct param *key =
			*rest == '_' ? keys_find(&group->members[1], rest + 1) : NULL;

		return *rest == '\0' || (key && !key->unnumbered);
	}
	return keys_find(kind->keys, name) != NULL;
}

struct key_names {
	const char *all[2 * MAX_KEYS + 1];
	char numbered[MAX_KEYS][KEY_SIZE];
};

/* Numbered keys get the row's number that was typed. */
static void list_keys(struct key_names *names, const struct section_kind *kind, const char *typed)
{
	const char *digit = strpbrk(typed, "123456789");
	size_t count = 0;

	for (const struct param *group = kind->numbered; group && group->name; group++) {
		for (const struct param *key = group->members; key->name; key++) {
			const bool first = key == group->members;

			if (key->unnumbered)
				continue;
			snprintf(names->numbered[count], KEY_SIZE, "%s%c%s%s", group->name,
				 digit ? *digit : '1', first ? "" : "_", first ? "" : key->name);
			names->all[count] = names->numbered[count];
			count++;
		}
	}
	for (const struct param *key = kind->keys; key->name; key++)
		names->all[count++] = key->name;
	names->all[count] = NULL;
}

/*
 * A password that lost its equals sign, or was moved onto a line of its own, can look like a key.
 */
static bool is_safe_to_show(const struct section_kind *kind, const struct suggestion *suggestion)
{
	if (suggestion->nearest && suggestion->distance <= MAX_TYPO)
		return true;
	return strcmp(kind->name, "mqtt") != 0 && !strcasestr(suggestion->typed, "pass");
}

/* A key of another section is no misspelling: `light` in [display] does not mean `night`. */
static void refuse_key(const struct section_kind *const *kinds, const struct section_kind *kind,
		       const struct entry *entry, struct mistakes *mistakes)
{
	struct suggestion suggestion = { .typed = entry->key };
	struct buffer text = { 0 }, homes = { 0 };
	struct key_names names;

	list_keys(&names, kind, entry->key);
	for (size_t i = 0; names.all[i]; i++)
		suggestion_offer(&suggestion, names.all[i]);
	for (; *kinds; kinds++)
		if (takes(*kinds, entry->key))
			buffer_printf(&homes, "%s[%s]", homes.size > 0 ? " or " : "",
				      (*kinds)->name);
	buffer_add_string(&text, "unknown key ");
	if (homes.size > 0 || is_safe_to_show(kind, &suggestion))
		buffer_printf(&text, "\"%.40s\" ", entry->key);
	buffer_printf(&text, "in [%s]; ", kind->name);
	if (homes.size > 0) {
		buffer_printf(&text, "it belongs in %s", homes.data);
	} else if (suggestion.nearest) {
		buffer_printf(&text, "did you mean %s?", suggestion.nearest);
	} else {
		buffer_add_string(&text, "it takes ");
		word_add_choices(&text, names.all);
	}
	mistake_at(mistakes, entry->line, "%s", text.data);
	buffer_finish(&text);
	buffer_finish(&homes);
}

void unknown_refuse_keys(const struct section_kind *const *kinds, const struct section_kind *kind,
			 const struct section *section, struct mistakes *mistakes)
{
	for (size_t i = 0; i < section->entry_count; i++)
		if (!takes(kind, section->entries[i].key))
			refuse_key(kinds, kind, &section->entries[i], mistakes);
}
