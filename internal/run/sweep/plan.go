// Package sweep repeats a case over settings and noise draws, and sums up the
// scores as a table, as CSV and as a plot.
package sweep

import (
	"fmt"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

// MaxDraws is the most runs, settings times seeds, that one sweep may hold.
const MaxDraws = 100_000

// seedKey is the case key that picks a noise draw.
const seedKey = "truth.seed"

// Axis is a case key, or several that change together, and their values, each
// as --set would have it.
type Axis struct {
	Keys   []string
	Values [][]string // each has one value for each key
}

// ParseAxis reads KEY=A,B,C or KEY1:KEY2=A1:A2,B1:B2. Commas and colons inside
// brackets, braces or quotes belong to a value.
func ParseAxis(text string) (Axis, error) {
	fail := func(problem, fix string) (Axis, error) {
		return Axis{}, &input.Error{Problem: fmt.Sprintf("--vary %s %s", input.Quote(text), problem), Fix: fix}
	}
	const form = "write it as KEY=A,B,C, such as observations.sigma=0.5,1,2"
	keys, list, found := strings.Cut(text, "=")
	var axis Axis
	axis.Keys, _ = split(keys, ':')
	if !found || slices.Contains(axis.Keys, "") {
		return fail("names no key and values", form)
	}
	if slices.ContainsFunc(axis.Keys, func(key string) bool { return strings.EqualFold(key, seedKey) }) {
		return fail("varies the seed", "use --seeds N, with --set truth.seed=FIRST to choose where they start")
	}
	items, closed := split(list, ',')
	if !closed {
		return fail("has a bracket or quote without its partner", "close it, and quote the whole argument for the shell")
	}
	seen := make(map[string]bool, len(items))
	for _, item := range items {
		values := []string{item}
		if len(axis.Keys) > 1 {
			values, _ = split(item, ':')
		}
		name := strings.Join(values, ":")
		switch {
		case slices.Contains(values, ""):
			return fail("has an empty value", form)
		case len(values) != len(axis.Keys):
			return fail(fmt.Sprintf("has %d keys, but %s is not as many values", len(axis.Keys), input.Quote(item)), "write it as KEY1:KEY2=A1:A2,B1:B2")
		case seen[name]:
			return fail("gives "+input.Quote(item)+" twice", "remove one")
		}
		seen[name] = true
		axis.Values = append(axis.Values, values)
	}
	return axis, nil
}

// split cuts list at its outermost separators. closed is false if a bracket
// or quote is unmatched.
func split(list string, separator byte) (values []string, closed bool) {
	var quote byte
	depth, from := 0, 0
	for i := 0; i < len(list) && depth >= 0; i++ {
		c := list[i]
		switch {
		case quote == '"' && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case (c == '"' || c == '\'') && (depth > 0 || startsValue(list[from:i])):
			quote = c // elsewhere it is an apostrophe in a bare string
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == separator && depth == 0:
			values = append(values, strings.TrimSpace(list[from:i]))
			from = i + 1
		}
	}
	return append(values, strings.TrimSpace(list[from:])), depth == 0 && quote == 0
}

// startsValue reports whether a value begins after this text.
func startsValue(before string) bool {
	before = strings.TrimSpace(before)
	return before == "" || strings.HasSuffix(before, ":")
}

// Plan is every combination of the axes' values, each run with Seeds seeds.
type Plan struct {
	Axes  []Axis
	Seeds int
}

// NewPlan reads the axes, each written KEY=A,B,C.
func NewPlan(vary []string, seeds int) (Plan, error) {
	if seeds < 1 {
		return Plan{}, &input.Error{Problem: fmt.Sprintf("--seeds is %d", seeds), Fix: "give at least 1"}
	}
	plan := Plan{Seeds: seeds}
	draws := float64(seeds)
	for _, text := range vary {
		axis, err := ParseAxis(text)
		if err != nil {
			return Plan{}, err
		}
		plan.Axes = append(plan.Axes, axis)
		draws *= float64(len(axis.Values))
	}
	keys := plan.Keys()
	for i, key := range keys {
		if slices.ContainsFunc(keys[:i], func(earlier string) bool { return strings.EqualFold(earlier, key) }) {
			return Plan{}, &input.Error{Problem: "--vary names " + key + " twice", Fix: "list all its values in one --vary"}
		}
	}
	if draws > MaxDraws {
		return Plan{}, &input.Error{
			Problem: fmt.Sprintf("the sweep has %.4g runs, and the limit is %d", draws, MaxDraws),
			Fix:     "give fewer values or seeds",
		}
	}
	return plan, nil
}

// Keys lists the keys that vary.
func (p Plan) Keys() []string {
	var keys []string
	for _, axis := range p.Axes {
		keys = append(keys, axis.Keys...)
	}
	return keys
}

// Setting holds one value for each key of a Plan.
type Setting []string

// Settings lists the combinations. The last axis changes fastest.
func (p Plan) Settings() []Setting {
	settings := []Setting{{}}
	for _, axis := range p.Axes {
		var longer []Setting
		for _, setting := range settings {
			for _, values := range axis.Values {
				longer = append(longer, slices.Concat(setting, values))
			}
		}
		settings = longer
	}
	return settings
}

// Sets writes a setting as KEY=VALUE pairs.
func (p Plan) Sets(s Setting) []string {
	sets := p.Keys()
	for i, value := range s {
		sets[i] += "=" + value
	}
	return sets
}
