package input

import (
	"encoding/json"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
)

var jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*[{\]])`)

func isJSON(text string) bool { return jsonStart.MatchString(text[:min(len(text), 4096)]) }

// openJSON reads a list of objects as a table with a column for each key. If
// the list is in an object, that object's other values are the notes.
func openJSON(file, text string) (*Table, error) {
	t := &Table{File: file}
	d := json.NewDecoder(strings.NewReader(text))
	var lists []int // where each starts
	if err := t.surveyJSON(d, text, "", 0, &lists); err != nil {
		var whole struct{}
		if described := DecodeJSON(file, text, &whole); described != nil {
			return nil, described
		}
		return nil, &Error{File: file, Problem: "the JSON cannot be read: " + err.Error(), Fix: "save or download the file again"}
	}
	if len(lists) != 1 {
		problem := map[bool]string{true: "no list", false: "several lists"}[len(lists) == 0]
		return nil, &Error{File: file, Line: 1, Problem: "the JSON has " + problem + " of readings: " + Quote(strings.TrimSpace(t.Note("message")+" "+text[:min(len(text), 100)])),
			Fix: "download one series, or save it as CSV"}
	}
	items := func(visit func(line int, item map[string]Scalar) error) error {
		return eachItem(file, text, lists[0], visit)
	}
	keys, n := map[string]bool{}, 0
	err := items(func(line int, item map[string]Scalar) error {
		for key := range item {
			keys[key] = true
		}
		if n++; n == 1 {
			t.Header.Line = line
		} else if n == 1000 || len(keys) > 1000 {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(keys))
	t.Header = Row{Line: t.Header.Line, Cells: names}.indexed()
	t.each = func(visit func(Row) error) error {
		cells := make([]string, len(names))
		return items(func(line int, item map[string]Scalar) error {
			for i, name := range names {
				cells[i] = strings.TrimSpace(string(item[name]))
			}
			return visit(Row{Line: line, Cells: cells})
		})
	}
	return t, t.readFirstRows()
}

// surveyJSON goes through one value, and notes its scalars and its lists of objects.
func (t *Table) surveyJSON(d *json.Decoder, text, key string, depth int, lists *[]int) error {
	const deepest = 4
	var skipped json.RawMessage
	rest := strings.TrimLeft(text[d.InputOffset():], " \t\n:,")
	switch {
	case strings.HasPrefix(rest, "["):
		if strings.HasPrefix(strings.TrimLeft(rest[1:], " \t\n"), "{") {
			*lists = append(*lists, len(text)-len(rest))
		}
	case !strings.HasPrefix(rest, "{") || depth == deepest:
		var value Scalar
		err := d.Decode(&value)
		if value != "" {
			t.addNote(1, key+": "+string(value))
		}
		return err
	}
	_, err := d.Token()
	for err == nil && d.More() {
		if rest[0] == '[' {
			err = d.Decode(&skipped)
			continue
		}
		var name json.Token
		if name, err = d.Token(); err == nil {
			key, _ := name.(string)
			err = t.surveyJSON(d, text, key, depth+1, lists)
		}
	}
	if err == nil {
		_, err = d.Token()
	}
	return err
}

// eachItem visits the objects of the list that starts there.
func eachItem(file, text string, start int, visit func(line int, item map[string]Scalar) error) error {
	line, text := 1+strings.Count(text[:start], "\n"), text[start:]
	d := json.NewDecoder(strings.NewReader(text))
	_, _ = d.Token() // the bracket, which the survey has read
	item := map[string]Scalar{}
	for counted := 0; d.More(); clear(item) {
		at := len(text) - len(strings.TrimLeft(text[d.InputOffset():], " \t\n,"))
		line, counted = line+strings.Count(text[counted:at], "\n"), at
		if err := d.Decode(&item); err != nil {
			return &Error{File: file, Line: line, Problem: "this item of the JSON's list is no object, as the first is", Fix: "correct it, or download the file again"}
		}
		if err := visit(line, item); err != nil {
			return err
		}
	}
	return nil
}
