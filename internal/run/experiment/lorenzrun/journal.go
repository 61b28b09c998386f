package lorenzrun

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"swe-da/assim"
	"swe-da/internal/format/input"
	"swe-da/internal/format/restart"
)

// saveEvery is the least time between restart files. It grows with the time that one takes to write.
const saveEvery = 2 * time.Second

// stored is the content of a Lorenz run's restart file. The truth and the free
// run are not in it: they take less time to repeat than to read.
type stored struct {
	LorenzCase json.RawMessage
	Methods    map[string]progress
	// Used holds, for each method, a digest of the observations that it has taken in.
	Used map[string][sha256.Size]byte
}

// A journal keeps the methods' progress in a restart file. Without a folder it does nothing.
type journal struct {
	e   *experiment
	dir string

	mu    sync.Mutex
	state stored
	due   time.Time
}

// mayDiffer reports whether a key may change between a run and its resumption.
func mayDiffer(key string) bool {
	return slices.Contains([]string{
		"title", "sweep", "time.duration", "assimilation.methods", "assimilation.forecast", "assimilation.memory",
		"observations.file", "output.report", "lorenz.score", "lorenz.score_from", "lorenz.bound",
	}, strings.TrimPrefix(key, "truth."))
}

func openJournal(e *experiment, dir string, resume bool, resolved json.RawMessage) (*journal, error) {
	j := &journal{e: e, dir: dir, state: stored{LorenzCase: resolved, Methods: map[string]progress{}}, due: time.Now().Add(saveEvery)}
	if dir == "" || !resume {
		return j, nil
	}
	was, err := restart.Read[stored](dir)
	if err != nil || was == nil {
		return j, err
	}
	if problem := j.mismatch(was); problem != "" {
		return nil, cannotResume(dir, problem)
	}
	for _, method := range e.methods() {
		if p, ok := was.Methods[method]; ok {
			j.state.Methods[method] = p
		}
	}
	return j, nil
}

func cannotResume(dir, problem string) error {
	return &input.Error{
		File: filepath.Join(dir, restart.Name), Problem: problem,
		Fix: "leave out --resume to start afresh, or give another --out",
	}
}

// mismatch says why the run cannot go on from a restart, or is empty.
func (j *journal) mismatch(was *stored) string {
	if was.LorenzCase == nil {
		return "this restart is not from a Lorenz run"
	}
	skip := func(key string) bool { return mayDiffer(key) || !j.e.c.Given(key) && !restart.Has(was.LorenzCase, key) }
	if differences := restart.Differences(was.LorenzCase, j.state.LorenzCase, skip); len(differences) > 0 {
		return "this restart is from a different case: " + strings.Join(differences, ", ")
	}
	for _, method := range j.e.methods() {
		p, ok := was.Methods[method]
		if !ok {
			continue
		}
		done := len(p.Record.Windows)
		reached := p.Record.Windows[done-1].End
		if done > len(j.e.spans) || j.e.spans[done-1].Short {
			return fmt.Sprintf("this restart has reached t = %g, which is past time.duration", reached)
		}
		if j.used(p) != was.Used[method] {
			return fmt.Sprintf("the observations up to t = %g differ from those that this restart took in", reached)
		}
	}
	return ""
}

func (j *journal) used(p progress) [sha256.Size]byte {
	taken := j.e.spans[len(p.Record.Windows)-1]
	taken.Fresh = -1
	return digest(inSpan(j.e.c, j.e.observations, taken))
}

func digest(observations []assim.Observation) [sha256.Size]byte {
	hash := sha256.New()
	var buf []byte
	for _, o := range observations {
		buf = binary.BigEndian.AppendUint64(buf[:0], uint64(o.Probe))
		buf = binary.BigEndian.AppendUint64(buf, math.Float64bits(o.Step))
		buf = binary.BigEndian.AppendUint64(buf, math.Float64bits(o.Value))
		hash.Write(buf)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

// progress returns where a method stands.
func (j *journal) progress(method string) progress {
	j.mu.Lock()
	defer j.mu.Unlock()
	p := j.state.Methods[method]
	p.Carry.State = slices.Clone(p.Carry.State)
	return p
}

// note takes a snapshot, and writes the restart if one is due.
func (j *journal) note(method string, p progress) error {
	if j.dir == "" {
		return nil
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	p.Carry.State = slices.Clone(p.Carry.State)
	j.state.Methods[method] = p
	if time.Now().Before(j.due) {
		return nil
	}
	return j.save()
}

func (j *journal) save() error {
	if j.dir == "" {
		return nil
	}
	began := time.Now()
	j.state.Used = map[string][sha256.Size]byte{}
	for method, p := range j.state.Methods {
		j.state.Used[method] = j.used(p)
	}
	err := restart.Write(j.dir, &j.state)
	j.due = time.Now().Add(max(saveEvery, 20*time.Since(began)))
	return err
}
