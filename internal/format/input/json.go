package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// DecodeJSON unmarshals decoded text into v, and gives a fault its line.
func DecodeJSON[T any](file, text string, v *T) error {
	err := json.Unmarshal([]byte(text), v)
	if err == nil {
		return nil
	}
	fault := &Error{File: file, Problem: "the JSON is not valid: " + err.Error(), Fix: "correct it, or save or download the file again"}
	var offset int64
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = e.Offset
	} else if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = e.Offset
		fault.Problem = fmt.Sprintf("the JSON has a value of the wrong kind (%s) for %s", e.Value, Quote(e.Field))
	}
	fault.Line = 1 + strings.Count(text[:min(int(offset), len(text))], "\n")
	return fault
}

// JSONLines returns the line on which each item begins, of the array that has
// that key in a JSON object. The text must be valid.
func JSONLines(text, key string) []int {
	var lines []int
	d := json.NewDecoder(strings.NewReader(text))
	_, err := d.Token()
	for err == nil && d.More() {
		var name json.Token
		var value json.RawMessage
		if name, err = d.Token(); !strings.EqualFold(fmt.Sprint(name), key) {
			err = d.Decode(&value)
			continue
		}
		lines = nil // of two arrays with one key, the later counts
		if open, _ := d.Token(); open != json.Delim('[') {
			continue
		}
		for line, counted := 1, 0; d.More() && d.Decode(&value) == nil; {
			start := int(d.InputOffset()) - len(value)
			line, counted = line+strings.Count(text[counted:start], "\n"), start
			lines = append(lines, line)
		}
		_, err = d.Token()
	}
	return lines
}

// Scalar is a JSON string or number as text. Any other value is "".
type Scalar string

// UnmarshalJSON implements json.Unmarshaler.
func (s *Scalar) UnmarshalJSON(data []byte) error {
	switch c := data[0]; {
	case c == '"':
		return json.Unmarshal(data, (*string)(s))
	case c == '-' || c >= '0' && c <= '9':
		*s = Scalar(data)
	}
	return nil
}
