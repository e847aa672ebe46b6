# Bash completion for orbitalctl. The verbs and options come from its --help.

# Offers those lines of standard input that begin with $1. Nothing in them is expanded.
_orbitalctl_offer() {
	local line
	while IFS= read -r line; do
		[[ -n $line && $line == "$1"* ]] && COMPREPLY+=("$(printf %q "$line")")
	done
}

# The first column of what a verb prints. Only the socket is asked, never a broker.
_orbitalctl_query() {
	[[ -n $remote ]] || "$program" --timeout 1 "${where[@]}" "$1" 2>/dev/null | cut -d ' ' -f 1
}

# The lines of the help that describe options.
_orbitalctl_options() {
	{
		"$program" --help
		[[ -z $verb ]] || "$program" "$verb" --help
	} 2>/dev/null | grep '^  --'
}

_orbitalctl_values() {
	case $1 in
	--display | -d) _orbitalctl_query list ;;
	--page) _orbitalctl_query pages ;;
	*) _orbitalctl_options | awk -v name="$1" '$1 == name && $2 ~ /\|/ { print $2 }' | tr '|' '\n' ;;
	esac
}

_orbitalctl_operands() {
	case ${verb//-/_}:$count in
	:0 | call:1) "$program" --help | sed -n 's/^  \([a-z_]\+\) .*/\1/p' ;;
	page:1 | show_page:1 | remove_page:1) _orbitalctl_query pages ;;
	command:1) _orbitalctl_query commands ;;
	value:1) _orbitalctl_query values ;;
	backlight:1 | rotate:1 | cursor:1) verb='set' _orbitalctl_values "--$previous" ;;
	gpo:2) printf '%s\n' on off toggle pulse ;;
	subscribe:*) "$program" subscribe --help | awk '$1 == "EVENT..." { print $2 }' | tr '|' '\n' ;;
	set:*[13579]) "$program" set --help | sed -n 's/^  --\([a-z]\+\).*/\1/p' ;;
	set:*) _orbitalctl_values "--$previous" ;;
	esac
}

_orbitalctl() {
	local program=$1 current=$2 previous=$3
	local verb='' remote='' option='' count=0 word where=()

	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		if [[ $word == = ]]; then
			continue
		elif [[ -n $option ]]; then
			[[ $option =~ ^(--socket|--display|-d)$ ]] && where+=("$option" "$word")
			[[ $option == --mqtt ]] && remote=yes
			option=
		elif [[ -n $remote && -z $verb && ($word == *[:/@]* || $word == [0-9]*) ]]; then
			continue # bash has split the URL
		elif [[ $word == -d ]] || _orbitalctl_options | grep -q -e "^  $word [^ ]"; then
			option=$word
		elif [[ $word != --* ]]; then
			verb=${verb:-$word}
			count=$((count + 1))
		fi
	done

	COMPREPLY=()
	if [[ $option == --socket || $option == --*-file ]]; then
		compopt -o default 2>/dev/null
	elif [[ -n $option ]]; then
		_orbitalctl_offer "$current" < <(_orbitalctl_values "$option")
	elif [[ $current == -* ]]; then
		_orbitalctl_offer "$current" < <(_orbitalctl_options | awk '{ print $1 }')
	else
		_orbitalctl_offer "$current" < <(_orbitalctl_operands)
	fi
	return 0
}

complete -F _orbitalctl orbitalctl
