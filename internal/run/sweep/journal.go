package sweep

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
	"swe-da/internal/format/restart"
)

// The files of a sweep.
const (
	summaryFile = "sweep.csv"
	drawsFile   = "draws.csv"
	plotFile    = "sweep.svg"
)

// saveEvery is the least time between restart files.
const saveEvery = time.Second

// stored is the content of a sweep's restart file.
type stored struct {
	// Command is "sweep", which tells it from a run's restart.
	Command string
	// SweptCase is the identity of the case before any key is varied.
	SweptCase json.RawMessage
	Settings  map[string]storedSetting // by variant name
}

type storedSetting struct {
	Identity json.RawMessage
	Draws    map[int]Draw // by seed
}

// A journal collects finished draws and, given a folder, keeps them there.
type journal struct {
	dir  *outdir.Dir // nil where nothing is written
	path string

	mu          sync.Mutex
	state       stored
	saved       time.Time
	done, total int
	progress    func(done, total int)
}

// identify describes all that decides a case's draws but the seed.
func identify(c *casefile.Case, inputs func(*casefile.Case) (map[string]string, error)) (json.RawMessage, error) {
	identity := struct {
		Case  *casefile.Case    `json:"case"`
		Files map[string]string `json:"input"`
	}{Case: c}
	if inputs != nil {
		var err error
		if identity.Files, err = inputs(c); err != nil {
			return nil, err
		}
	}
	return json.Marshal(identity)
}

// differences compares two identities, of which now is c's. It passes over keys
// that leave the draws as they are, and defaults that an earlier release lacked.
func differences(was, now json.RawMessage, c *casefile.Case) []string {
	found := restart.Differences(was, now, func(path string) bool {
		key, inCase := strings.CutPrefix(path, "case.")
		return inCase && (key == "title" || key == "sweep" || key == seedKey || !c.Given(key) && !restart.Has(was, path))
	})
	for i := range found {
		found[i] = strings.TrimPrefix(found[i], "case.")
	}
	return found
}

func openJournal(out string, resume bool, c *casefile.Case, variants []variant) (*journal, error) {
	base, err := identify(c, nil)
	if err != nil {
		return nil, err
	}
	j := &journal{state: stored{Command: "sweep", SweptCase: base, Settings: map[string]storedSetting{}}, saved: time.Now()}
	for _, v := range variants {
		j.state.Settings[v.name] = storedSetting{Identity: v.identity, Draws: map[int]Draw{}}
	}
	if out == "" {
		return j, nil
	}
	if j.dir, err = outdir.Open(out); err != nil {
		return nil, err
	}
	if resume {
		err = j.restore(c, variants)
	}
	if err == nil {
		j.path, err = j.dir.Fresh()
	}
	if err == nil {
		err = j.save()
	}
	if err != nil {
		return nil, errors.Join(err, j.close())
	}
	return j, nil
}

// restore takes over the draws of the folder's restart, if it has one.
func (j *journal) restore(c *casefile.Case, variants []variant) error {
	was, err := restart.Read[stored](j.dir.Latest())
	if err != nil || was == nil {
		return err
	}
	refuse := func(problem string) error {
		return &input.Error{
			File: filepath.Join(j.dir.Latest(), restart.Name), Problem: problem,
			Fix: "leave out --resume to start afresh, or give another --out",
		}
	}
	if was.Command != j.state.Command {
		return refuse("this restart is not from a sweep")
	}
	found := differences(was.SweptCase, j.state.SweptCase, c)
	for _, v := range variants {
		if old, ok := was.Settings[v.name]; ok && len(found) == 0 {
			found = differences(old.Identity, v.identity, v.c)
		}
	}
	if len(found) > 0 {
		return refuse("this restart is from a different case: " + strings.Join(found, ", "))
	}
	for name, old := range was.Settings {
		if len(old.Draws) > 0 {
			j.state.Settings[name] = old
		}
	}
	return nil
}

// watch reports progress from now on.
func (j *journal) watch(progress func(done, total int), total int) {
	j.progress, j.total = progress, total
}

func (j *journal) count() {
	j.done++
	if j.progress != nil {
		j.progress(j.done, j.total)
	}
}

// reuse reports whether a draw is already there, and if so counts it as done.
func (j *journal) reuse(v variant, seed int) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	_, has := j.state.Settings[v.name].Draws[seed]
	if has {
		j.count()
	}
	return has
}

func (j *journal) add(v variant, seed int, draw Draw) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.state.Settings[v.name].Draws[seed] = draw
	j.count()
	if time.Since(j.saved) < saveEvery {
		return nil
	}
	return j.save()
}

// draws returns a variant's draws in the order of its seeds.
func (j *journal) draws(v variant) []Draw {
	draws := make([]Draw, len(v.seeds))
	for i, seed := range v.seeds {
		draws[i] = j.state.Settings[v.name].Draws[seed]
	}
	return draws
}

func (j *journal) save() error {
	if j.dir == nil {
		return nil
	}
	err := restart.Write(j.path, &j.state)
	j.saved = time.Now()
	return err
}

// finish writes the table's files and makes them the folder's results.
func (j *journal) finish(t *Table) error {
	if j.dir == nil {
		return nil
	}
	if err := errors.Join(
		atomicfile.Write(filepath.Join(j.path, summaryFile), t.writeSummary),
		atomicfile.Write(filepath.Join(j.path, drawsFile), t.writeDraws),
		atomicfile.WriteBytes(filepath.Join(j.path, plotFile), t.svg()),
	); err != nil {
		return err
	}
	return j.dir.Finish()
}

func (j *journal) close() error {
	if j.dir == nil {
		return nil
	}
	return j.dir.Close()
}
