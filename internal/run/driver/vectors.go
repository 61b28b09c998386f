package driver

import (
	"maps"
	"slices"

	"swe-da/internal/format/restart"
	"swe-da/internal/numeric/ranks"
)

// A vector is one of a record's that are as long as the model is large. The
// record has the rank's part of it, and a restart the whole, after the records.
type vector struct {
	values *[]float64
	form
}

// A form is how one kind of vector lies on the ranks.
type form struct {
	ranks.Layout
	// migrate, unless nil, converts one that a restart of format 1 or 2 has.
	migrate func([]float64) []float64
}

// forms are those of one run's vectors.
type forms struct {
	state, truth, params, direction, field form
}

// vectors lists those of the record, in the order of a restart.
func (r *record) vectors(f forms) []vector {
	c, peak := &r.Carry, &r.Files.NetCDF
	all := []vector{
		{&r.Forward.State, f.state}, {&r.Forward.Earlier, f.state}, {&r.TruthAnchor.State, f.truth}, {&r.TruthAnchor.Earlier, f.truth},
		{&peak.MaxLevel, f.field}, {&peak.MaxLevelTime, f.field}, {&c.State, f.state}, {&c.Params, f.params},
	}
	for i := range c.Directions {
		all = append(all, vector{&c.Directions[i], f.direction})
	}
	for i := range c.Responses {
		all = append(all, vector{&c.Responses[i], f.state})
	}
	return all
}

// flush writes the restart. The first rank takes in one vector at a time.
func (j *job) flush() (err error) {
	if j.journal.Dir == "" {
		return nil
	}
	j.journal.With(func(c *checkpoint) {
		bare, long := j.takeApart(*c)
		wholes := func(yield func([]float64) bool) {
			for len(long) > 0 {
				v := long[0]
				if long = long[1:]; !yield(j.gather(v)) {
					return
				}
			}
		}
		if j.Group.Leads() {
			err = restart.Write(j.journal.Dir, bare, wholes)
		}
		for range wholes { // the other ranks hand in theirs, though the first has failed
		}
	})
	return j.Group.Agree(err)
}

// takeApart returns a checkpoint without its vectors, and those.
func (j *job) takeApart(c checkpoint) (bare *checkpoint, long []vector) {
	c.Records = maps.Clone(c.Records)
	for _, name := range slices.Sorted(maps.Keys(c.Records)) {
		r := c.Records[name]
		r.Carry.Directions, r.Carry.Responses = slices.Clone(r.Carry.Directions), slices.Clone(r.Carry.Responses)
		for _, v := range r.vectors(j.kind.forms(name, &r)) {
			long, *v.values = append(long, vector{new(*v.values), v.form}), nil
		}
		c.Records[name] = r
	}
	return &c, long
}

// gather returns the whole of v on the first rank, or nil where no rank has any of it.
func (j *job) gather(v vector) []float64 {
	if !j.Group.Any(len(*v.values) > 0) {
		return nil
	}
	return v.Gather(*v.values)
}

// load gives the records of a restart this rank's part of each of their vectors.
func (j *job) load(file *restart.File, records map[string]record) error {
	for _, name := range slices.Sorted(maps.Keys(records)) {
		r := records[name]
		for _, v := range r.vectors(j.kind.forms(name, &r)) {
			whole, err := j.whole(file, v)
			switch {
			case err != nil:
				return err
			case len(whole) == 0:
				continue
			case len(whole) != v.Whole(len(whole)):
				return file.Refuse("its vectors are not of this case's length")
			}
			*v.values = v.Pick(whole)
		}
		records[name] = r
	}
	return nil
}

// whole returns all of the restart's next vector, on every rank.
func (j *job) whole(file *restart.File, v vector) (x []float64, err error) {
	if file.Version < restart.FirstWithVectors {
		if x = *v.values; len(x) > 0 && v.migrate != nil {
			x = v.migrate(x)
		}
		return x, nil
	}
	x, err = lead(j.Group, file.Vector)
	return ranks.Share(j.Group, 0, x), err
}
