package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Runs is a list of runs. In JSON it is an object by name, in the list's order.
type Runs []*Run

// MarshalJSON implements json.Marshaler.
func (runs Runs) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, run := range runs {
		name, err := json.Marshal(run.Name)
		if err != nil {
			return nil, err
		}
		value, err := json.Marshal(run)
		if err != nil {
			return nil, fmt.Errorf("run %s: %w", run.Name, err)
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, name...), ':'), value...)
	}
	return append(out, '}'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (runs *Runs) UnmarshalJSON(data []byte) error {
	dec := json.NewDecoder(bytes.NewReader(data))
	if open, err := dec.Token(); err != nil || open != json.Delim('{') {
		return errors.New("runs must be an object")
	}
	*runs = nil
	for dec.More() {
		name, err := dec.Token()
		if err != nil {
			return err
		}
		run := &Run{Name: fmt.Sprint(name)}
		if err := dec.Decode(run); err != nil {
			return err
		}
		*runs = append(*runs, run)
	}
	return nil
}

// WriteSummary writes r as summary.json.
func (r *Results) WriteSummary(w io.Writer) error {
	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	return enc.Encode(r)
}

// ReadSummary reads what WriteSummary wrote.
func ReadSummary(from io.Reader) (*Results, error) {
	r := new(Results)
	if err := json.NewDecoder(from).Decode(r); err != nil {
		return nil, err
	}
	if r.Version < 1 || r.Version > Version {
		return nil, fmt.Errorf("the summary has format version %d, and this release reads versions up to %d", r.Version, Version)
	}
	return r, nil
}
