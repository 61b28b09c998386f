package experiment

import (
	"encoding/json"
	"slices"
	"sync"
	"time"

	"swe-da/internal/format/restart"
)

// savedStudy is the content of a coast's restart file.
type savedStudy struct {
	Command string
	Setting json.RawMessage // the case as resolved
	// Inputs has a digest of each part of the model, with the forcing up to the
	// time Until. ForecastInputs takes in the forecast's too, which may be revised.
	Inputs, ForecastInputs map[string]string
	Until                  float64
	// Channels names what the records hold.
	Channels     []string
	Observations observationDigest
	Records      map[string]record
}

// A journal keeps the latest checkpoint of every run in the restart file.
type journal struct {
	dir   string // empty where nothing is written
	mu    sync.Mutex
	saved savedStudy
}

func newJournal(s *study) *journal {
	j := &journal{saved: savedStudy{Command: s.command, Setting: s.resolved, Records: map[string]record{}}}
	if s.options.Out != "" {
		s.identify(&j.saved)
	}
	return j
}

// record returns the checkpoint that the named run starts from, which may be empty.
func (j *journal) record(name string) record {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.saved.Records[name].clone()
}

// reached is the step of that checkpoint.
func (j *journal) reached(name string) int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.saved.Records[name].Noted
}

func (j *journal) put(name string, r record) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.saved.Records[name] = r
}

// flush writes the restart file.
func (j *journal) flush() error {
	if j.dir == "" {
		return nil
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	return restart.Write(j.dir, &j.saved)
}

// clone returns a record that stays as it is while r goes on. The lists that
// only grow are shared.
func (r record) clone() record {
	r.Twin = r.Twin.Clone()
	c := &r.Carry
	c.State, c.Params, c.Variances = slices.Clone(c.State), slices.Clone(c.Params), slices.Clone(c.Variances)
	c.Directions, c.Responses = cloneColumns(c.Directions), cloneColumns(c.Responses)
	r.EndBand = slices.Clone(r.EndBand)
	return r
}

func cloneColumns(columns [][]float64) [][]float64 {
	columns = slices.Clone(columns)
	for i, column := range columns {
		columns[i] = slices.Clone(column)
	}
	return columns
}

// checkpoint makes the run's present record the one to resume from. The run's
// final one may wait to be written with the next.
func (r *run) checkpoint(final bool) (err error) {
	if r.dir == "" {
		return nil
	}
	r.lap()
	began, due := r.clock, r.pace.due()
	if r.Files, err = r.files.sync(); err != nil {
		return err
	}
	if r.truth != nil {
		r.TruthAnchor = r.truth.anchor
	}
	r.journal.put(r.name, r.clone())
	if final && !due {
		return nil
	}
	err = r.journal.flush()
	r.pace.spent(time.Since(began))
	return err
}

// pauseAfter spaces out a run's restarts, so that they take a fortieth of its time at most.
var pauseAfter = func(cost time.Duration) time.Duration { return max(200*time.Millisecond, 40*cost) }

// pace says when a run's next restart is due.
type pace struct{ next time.Time }

func (p *pace) due() bool { return !time.Now().Before(p.next) }

func (p *pace) spent(cost time.Duration) { p.next = time.Now().Add(pauseAfter(cost)) }
