/* Which characters look like which. */
#include "lib/render/font/sheet.h"

/* clang-format off */
static const char32_t twins[] =
	U"ĐÐ ʼ’ ˆ^ ˜~ ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX ΪÏ ΫŸ κĸ μµ οo όó ЁË "
	U"ЅS ІI ЇÏ ЈJ АA ВB ГΓ ЕE КK МM НH ОO ПΠ РP СC ТT ФΦ ХX аa еe кĸ оo рp сc уy "
	U"хx ёë ѕs іi їï јj ћħ ‐- ‑- ‒– —- ―- ‚, ′' ″\" ⁄/ ∆Δ ∑Σ −- ∙· ⌂🏠 ⏰🕒 ⏳⌛ "
	U"⏴◀ ⏵▶ ⏹■ ⏺● ─- │| ▉█ ▋▌ ▍▎ ▪• ►▶ ◄◀ ☑✓ ☔☂ ☼☀ ☾🌙 ♡♥ ♬♫ ⚪○ ⚫● ⛅☁ ⛈🌧 ✅✓ "
	U"✔✓ ✕✗ ✖✗ ✘✗ ❌✗ ❓? ❗! ❤♥ ➡→ ⬅← ⬆↑ ⬇↓ ⭐★ 🌞☀ 🌦🌧 🌨❄ 🌩⚡ 🎵♪ 🎶♫ 🏡🏠 💦💧 "
	U"📞☎ 📧✉ 🔈🔊 🔉🔊 🔐🔒 🔴● 😀☺ 😊☺ 🙁☹ 🙂☺ 🚘🚗 🚨⚠ 🛎🔔 🟢● ";

/* Greek and Cyrillic go by looks where they can, since they stand among letters of their own. */
static const char32_t plain[] =
	U"\\/ ~- ¡! ¢c £L ¤* ¥Y ¦| §S ¨\" ©c «< ¬- ®R ¯- °o ±+ ´' µu ¶P ·. ¸, »> ÆA "
	U"ÐD ×x ØO ÞP ßs æa ðd ÷/ øo þp đd ĦH ħh ıi ĲJ ĳj ĸk ĿL ŀl ŁL łl ŉn ŊN ŋn ŒO "
	U"œo ŦT ŧt ƒf ȷj ΓG ΔD ΘO ΛL ΞX ΠP ΣS ΦF ΨY ΩO αa βb γy δd εe ζz ηn θ8 ιi λl "
	U"νv ξx πn ρp ςs σo τt υu φf χx ψy ωw ЂD ЄE ЉL ЊN ЋC ЏU Б6 ДD Ж* З3 ИU ЛL УY "
	U"ЦU Ч4 ШW ЩW Ъb Ыb Ьb ЭE ЮU ЯR б6 вB гr дg ж* з3 иu лl мm нH пn тT фf цu ч4 "
	U"шw щw ъb ыb ьb эe юu яR ђd єe љl њn џu ҐG ґr ẞS –- ‘' ’' “\" ”\" „\" †+ ‡+ "
	U"•* …. ‰% ‹< ›> €E ₽P ℃C ℉F №N ←< ↑^ →> ↓v ↔- ↕| ↖` ↗/ ↘` ↙/ ↵< ≈= ≠# ≤< ≥> "
	U"⏭> ⏮< ⏸| ═= ▀\" ▁_ ▂_ ▃- ▄= ▅= ▆# ▇# █# ▊# ▌| ▎| ▏| ▐| ░. ▒: ▓# ▔- ▕| ▖. "
	U"■# □o ▲^ ▶> ▼v ◀< ◆* ○o ●* ☀* ★* ♥* ♪d ♫d ⚠! ⚡! ✉@ ✓v ✗x ❄* 🌡T 🏠^ 🔔! ";
/* clang-format on */

const struct pairs twin_pairs = { twins, ARRAY_SIZE(twins) / PAIR_PITCH };
const struct pairs plain_pairs = { plain, ARRAY_SIZE(plain) / PAIR_PITCH };
