package casefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
)

type kind int

const (
	tableKind kind = iota
	listKind
	textKind
	numberKind
	boolKind
	dateKind
)

// place is where a value was given: a line of a file, or a --set.
type place struct {
	file string
	line int
	set  string
}

func (p place) fault(fix, problem string) *input.Error {
	if p.set != "" {
		problem = fmt.Sprintf("with --set %s: %s", clip(p.set), problem)
	}
	return &input.Error{File: p.file, Line: p.line, Problem: problem, Fix: fix}
}

func clip(s string) string {
	if r := []rune(s); len(r) > 80 {
		return string(r[:80]) + "…"
	}
	return s
}

// value is a TOML value that remembers where it came from.
type value struct {
	kind   kind
	key    string   // its name in the table that holds it, as written
	text   string   // of a scalar
	items  []*value // of a table or a list
	inline bool     // a table in braces, which overrides another one whole
	at     place
}

// find returns the position of a table's entry, whatever its letter case, or -1.
func (v *value) find(key string) int {
	return slices.IndexFunc(v.items, func(item *value) bool { return strings.EqualFold(item.key, key) })
}

// index is find for a table. In a list, key is a position from 0 or an item's name.
func (v *value) index(key string) int {
	if v.kind != listKind {
		return v.find(key)
	}
	if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(v.items) {
		return i
	}
	return slices.IndexFunc(v.items, func(item *value) bool {
		name := item.child("name")
		return name != nil && strings.EqualFold(name.text, key)
	})
}

func (v *value) child(key string) *value {
	if v == nil {
		return nil
	}
	if i := v.index(key); i >= 0 {
		return v.items[i]
	}
	return nil
}

// lookup follows a dotted key as far as it leads, and reports whether that was all the way.
func (v *value) lookup(key string) (*value, bool) {
	for part := range strings.SplitSeq(key, ".") {
		next := v.child(part)
		if next == nil && part == "0" && v.kind != listKind {
			continue // a single value stands for a list of one
		}
		if next == nil {
			return v, false
		}
		v = next
	}
	return v, true
}

// describe names a value for a message.
func (v *value) describe() string {
	switch v.kind {
	case tableKind:
		return "a table"
	case listKind:
		return "a list"
	case textKind:
		return input.Quote(v.text)
	}
	return clip(v.text)
}

// removal is the text of an override that takes its key away.
const removal = "\x00"

// overlay returns base with over laid on it, and changes neither. Tables merge
// key by key, unless over is written inline. A table laid on a list changes
// the items that its keys name.
func overlay(base, over *value) (*value, error) {
	if over.kind == textKind && over.text == removal {
		return nil, nil
	}
	if over.kind != tableKind || over.inline {
		return over, nil
	}
	merged := value{key: over.key, at: over.at}
	if base != nil && (base.kind == tableKind || base.kind == listKind) {
		merged = *base
		merged.items = slices.Clone(base.items)
	}
	for _, item := range over.items {
		if err := merged.lay(item); err != nil {
			return nil, err
		}
	}
	if base == nil && len(merged.items) == 0 && len(over.items) > 0 {
		return nil, nil // it only took away what was not there
	}
	return &merged, nil
}

// lay overlays one entry of a table or a list.
func (v *value) lay(item *value) error {
	i := v.index(item.key)
	if i < 0 && v.kind == listKind {
		return item.at.fault(v.choices(item.key), fmt.Sprintf("%s has no item %s", v.key, input.Quote(item.key)))
	}
	laid, err := overlay(v.child(item.key), item)
	switch {
	case err != nil:
		return err
	case laid == nil && i >= 0:
		v.items = slices.Delete(v.items, i, i+1)
	case i >= 0:
		v.items[i] = laid
	case laid != nil:
		v.items = append(v.items, laid)
	}
	return nil
}

// choices says how to name an item of a list.
func (v *value) choices(key string) string {
	var names []string
	for i, item := range v.items {
		if name := item.child("name"); name != nil {
			names = append(names, name.text)
		} else {
			names = append(names, strconv.Itoa(i))
		}
	}
	return input.Suggest(key, names)
}
