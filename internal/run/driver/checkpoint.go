package driver

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"math"
	"time"
)

// checkpoint is the content of the restart file.
type checkpoint struct {
	Command string
	Setting json.RawMessage // the case as resolved, with its scheme
	// Inputs has a digest of each part of the model, with the forcing up to the
	// time Until. ForecastInputs takes in the forecast's too, which may be revised.
	Inputs, ForecastInputs map[string]string
	Until                  float64
	// Channels names what the records hold.
	Channels []string
	// Observations has, for each step with observations from files, a sum of
	// hashes of those that a window takes if it ends there and not a step earlier.
	Observations map[int]uint64
	Records      map[string]record
}

// identify fills in what tells this experiment from another.
func (j *job) identify(c *checkpoint) {
	*c = checkpoint{
		Command: string(j.Command), Setting: j.Case.Setting, Until: j.TimeOf(j.Steps),
		Observations: map[int]uint64{}, Records: map[string]record{},
	}
	if c.Inputs = j.Inputs(c.Until); j.Last > j.Steps {
		c.ForecastInputs = j.Inputs(j.TimeOf(j.Last))
	}
	for _, ch := range j.Channels {
		c.Channels = append(c.Channels, fmt.Sprintf("%s at %s", ch.Quantity, j.Stations[ch.Station].Name))
	}
	if j.Twin {
		return
	}
	hash := fnv.New64a()
	for _, o := range j.Series {
		for k, value := range o.Values {
			hash.Reset()
			_ = binary.Write(hash, binary.BigEndian, []float64{float64(o.Channel), o.Times[k], value, o.Sigma}) // a hash takes all
			end := math.Ceil(j.StepOf(o.Times[k]))
			if j.FromStart {
				end = math.Floor(j.StepOf(o.Times[k])) + 1
			}
			c.Observations[int(end)] += hash.Sum64()
		}
	}
}

// checkpoint makes the run's present record the one to resume from. The run's
// final one may wait to be written with the next.
func (r *run) checkpoint(final bool) error {
	r.lap()
	began, due := r.clock, r.due()
	if err := r.recorder.sync(); err != nil {
		return err
	}
	saved := r.clone()
	r.journal.With(func(c *checkpoint) { c.Records[r.name] = saved })
	if final && !due {
		return nil
	}
	err := r.flush()
	r.pace.Spent(time.Since(began))
	return err
}

// due reports whether it is time for a restart. The ranks' clocks differ.
func (r *run) due() bool { return r.Group.Any(r.pace.Due()) }
