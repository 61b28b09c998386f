package experiment

import (
	"encoding/json"
	"strconv"

	"swe-da/internal/format/input"
	"swe-da/internal/format/restart"
)

const schemeKey = "solver.scheme"

// withScheme names the scheme in a resolved coast that does not.
func withScheme(resolved json.RawMessage, scheme string) json.RawMessage {
	for _, table := range [][2]string{{"mesh", schemeKey}, {"truth.solver", "truth." + schemeKey}} {
		if restart.Lookup(resolved, table[0]) != nil && restart.Lookup(resolved, table[1]) == nil {
			resolved = restart.Set(resolved, table[1], json.RawMessage(strconv.Quote(scheme)))
		}
	}
	return resolved
}

// Upgrade brings the Setting in a restart to the present format. A coast of
// format 1 ran with the paper's scheme, and did not say so.
func Upgrade(was json.RawMessage, format int) json.RawMessage {
	if format > 1 {
		return was
	}
	return withScheme(was, "paper")
}

// Continuing returns the case as it goes on from the upgraded Setting of a restart.
// Where it names no scheme it takes the restart's, with a warning if that is not the default.
func (c *Case) Continuing(was json.RawMessage) (next *Case, warning *input.Error, err error) {
	scheme := string(restart.Lookup(was, schemeKey))
	if c.IsLorenz || scheme == "" || c.keys.Given(schemeKey) || scheme == string(restart.Lookup(c.Setting, schemeKey)) {
		return c, nil, nil
	}
	next, err = c.With(schemeKey + "=" + scheme)
	return next, c.Errorf("solver", "name that scheme in the case, or run without --resume to start afresh with the default one",
		"the restart was computed with %s = %s, so the run goes on with that scheme and its tolerance", schemeKey, scheme), err
}
