// Package experiment turns a case into what the driver runs: models, a timeline
// of windows, and observations. The case file's type goes no further than here.
package experiment

import (
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/restart"
)

// Case is a case whose keys have been checked, and whose files have yet to be read.
type Case struct {
	File, Name, Title string
	Resolved          json.RawMessage // every key, with the defaults filled in
	Setting           json.RawMessage // the same as a restart holds it, which always names a coast's scheme
	Report            bool            // report.html is wanted

	// What the case has.
	IsLorenz, HasTruth, HasObservations, HasHoldout, HasAssimilation, HasForecast, HasBound bool

	Duration float64 // without the forecast
	Methods  []string
	Seed     int // of the truth
	Sweep    Sweep

	keys *casefile.Case
}

// Sweep is what the case asks of the sweep command.
type Sweep struct {
	Vary  []string // each KEY=A,B,C
	Seeds int
	Score string
}

// Load reads the case at path, and applies the overrides, each KEY=VALUE.
func Load(path string, sets ...string) (*Case, error) { return From(casefile.Load(path, sets...)) }

// With returns the case with more overrides. It is safe for concurrent use.
func (c *Case) With(sets ...string) (*Case, error) { return From(c.keys.With(sets...)) }

// From takes over what a reader of case files returned.
func From(keys *casefile.Case, err error) (*Case, error) {
	if err != nil {
		return nil, err
	}
	c := &Case{
		File: keys.File, Name: keys.Name(), Title: cmp.Or(keys.Title, keys.Name()), Report: keys.Output.Report,
		IsLorenz: keys.Lorenz != nil, HasBound: keys.Lorenz != nil && keys.Lorenz.Bound != nil,
		HasObservations: keys.Observations != nil, HasHoldout: len(keys.Stations.Holdout) > 0,
		Duration: keys.Time.Duration.Seconds(), keys: keys,
	}
	if a := keys.Assimilation; a != nil {
		c.HasAssimilation, c.HasForecast, c.Methods = true, a.Forecast > 0, a.Methods
	}
	if keys.Truth != nil {
		c.HasTruth, c.Seed = true, keys.Truth.Seed
	}
	if s := keys.Sweep; s != nil {
		c.Sweep = Sweep{Vary: s.Vary, Seeds: s.Seeds, Score: s.Score}
	}
	c.Resolved, err = json.Marshal(keys)
	c.Setting = withScheme(c.Resolved, "coastal")
	return c, err
}

// Errorf describes a fault at the place in the case that gives the dotted key.
func (c *Case) Errorf(key, fix, format string, args ...any) *input.Error {
	return c.keys.Errorf(key, fix, format, args...)
}

// Differences describes how the case differs from one that a restart holds. It
// passes over the keys for which free holds, and the defaults of keys that are
// newer than the restart.
func (c *Case) Differences(was json.RawMessage, free func(key string) bool) []string {
	return restart.Differences(was, c.Setting, func(key string) bool {
		return free(key) || !c.keys.Given(key) && restart.Lookup(was, key) == nil && isKey(key)
	})
}

var position = regexp.MustCompile(`\.\d+\.`)

// isKey tells a key of the schema from an item of a list, and from a name in a
// table of values by name. Only a key can have a default.
func isKey(key string) bool {
	key = position.ReplaceAllString(key, ".")
	return slices.ContainsFunc(casefile.Keys(), func(k string) bool { return k == key || k == strings.TrimPrefix(key, "truth.") })
}

// Changes tells of the inputs that a restart has digests of, and that have others now.
func Changes(was, now map[string]string) []string {
	changed := slices.DeleteFunc(slices.Sorted(maps.Keys(was)), func(name string) bool { return was[name] == now[name] })
	if len(changed) == 0 {
		return nil
	}
	return []string{"the case's files now give other values for the " + strings.Join(changed, " and the ")}
}
