package restart

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Differences compares two JSON documents, such as the case of a restart and
// the case at hand. It describes each value that differs, in words like
// "physics.friction.n was 0.02 and is now 0.03". skip is asked about every
// dotted key, tables too, and passes over those that may differ.
func Differences(was, now json.RawMessage, skip func(key string) bool) []string {
	return compare(nil, "", was, now, skip)
}

// Lookup returns the value of a dotted key in a JSON document, or nil.
func Lookup(document json.RawMessage, key string) json.RawMessage {
	for name := range strings.SplitSeq(key, ".") {
		document = members(document)[name]
	}
	return document
}

// Set returns a JSON object with a value at the dotted key, and the tables that lead to it.
func Set(document json.RawMessage, key string, value json.RawMessage) json.RawMessage {
	object := map[string]json.RawMessage{}
	maps.Copy(object, members(document))
	name, rest, nested := strings.Cut(key, ".")
	if nested {
		value = Set(object[name], rest, value)
	}
	object[name] = value
	document, _ = json.Marshal(object) // its parts are JSON already
	return document
}

func compare(found []string, key string, was, now json.RawMessage, skip func(string) bool) []string {
	if bytes.Equal(was, now) || key != "" && skip(key) {
		return found
	}
	a, b := members(was), members(now)
	if a == nil || b == nil || was[0] == '[' && len(a) != len(b) {
		if absent(was) && absent(now) {
			return found
		}
		return append(found, fmt.Sprintf("%s was %s and is now %s", key, brief(was), brief(now)))
	}
	all := maps.Clone(a)
	maps.Copy(all, b)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		found = compare(found, strings.TrimPrefix(key+"."+name, "."), a[name], b[name], skip)
	}
	return found
}

// members returns the entries of an object or an array, and nil for any other value.
func members(value json.RawMessage) map[string]json.RawMessage {
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &object) == nil {
		return object
	}
	var array []json.RawMessage
	if json.Unmarshal(value, &array) != nil {
		return nil
	}
	object = make(map[string]json.RawMessage, len(array))
	for i, v := range array {
		object[strconv.Itoa(i)] = v
	}
	return object
}

func absent(value json.RawMessage) bool { return len(value) == 0 || string(value) == "null" }

const briefLength = 60

func brief(value json.RawMessage) string {
	text := []rune(string(value))
	switch {
	case absent(value):
		return "not given"
	case len(text) > briefLength:
		return string(text[:briefLength]) + "…"
	}
	return string(value)
}
