package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"swe-da/internal/numeric/mpi"
	"swe-da/internal/run/driver"
	"swe-da/study"
)

// version is the release. A packaged build sets it with -ldflags "-X main.version=…".
var version = "0.1.0"

// program is the name and release, with the commit where the build knows it.
func program() string {
	text := "swe-da " + version
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				text += " (" + setting.Value[:min(len(setting.Value), 12)] + ")"
			}
		}
	}
	return text
}

// newRootCommand returns the program's commands. started becomes true once the
// command line has been understood.
func newRootCommand(job *mpi.Job) (root *cobra.Command, started *bool) {
	f, started := &flags{job: job}, new(bool)
	root = &cobra.Command{
		Use:   "swe-da",
		Short: "Shallow-water simulation and assimilation of tide gauges",
		Long: `swe-da solves the shallow-water equations on triangles, with wetting and drying,
and corrects the run with tide gauges by 4D-Var, DC or DC-WME.

Exit status: 0 done, 1 the computation failed, 2 bad input, 130 or 143 stopped by a signal.`,
		Example:       "  swe-da init balzano\n  swe-da run balzano/configA.toml",
		Version:       program(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(cmd.ValidateRequiredFlags(), f.apply(cmd))
			*started = err == nil
			return err
		},
	}
	if mpi.Linked {
		root.Version += ", with MPI"
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.AddCommand(newRunCommand(f), newSimulateCommand(f), newGradCheckCommand(f),
		onFirstRank(newCheckCommand(f)), onFirstRank(newSweepCommand(f)), onFirstRank(newInitCommand()), onFirstRank(newImportCommand()))
	return root, started
}

// flags are the options of the commands that take a case.
type flags struct {
	out     string
	sets    []string
	threads int
	resume  bool
	quiet   bool

	job *mpi.Job
}

// caseCommand completes a command whose one argument is a case file.
func (f *flags) caseCommand(cmd *cobra.Command) *cobra.Command {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return errors.New("name a case file; 'swe-da init' lists the built-in ones")
		}
		return cobra.ExactArgs(1)(cmd, args)
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt)
	set := cmd.Flags()
	set.StringVar(&f.out, "out", "", "write the results to `DIR` (default out/<case name>)")
	set.StringArrayVar(&f.sets, "set", nil, "override a key of the case, as `KEY=VALUE`; may be repeated")
	set.IntVar(&f.threads, "threads", 0, "use at most `N` cores (default all, divided among the ranks that share them)")
	set.BoolVar(&f.resume, "resume", false, "go on from the restart in the results folder, if there is one")
	set.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	_ = cmd.MarkFlagDirname("out") // the flag exists
	return cmd
}

// apply checks the flags, and holds the program to the cores that they allow.
func (f *flags) apply(cmd *cobra.Command) error {
	if cmd.Flags().Changed("out") && cmd.Flag("out").Value.String() == "" {
		return errors.New("--out needs a name")
	}
	switch given := cmd.Flags().Changed("threads"); {
	case !given && f.job.Group == nil:
		f.threads = runtime.GOMAXPROCS(0)
		return nil
	case !given:
		f.threads = max(f.job.Cores, 1)
	case f.threads < 1:
		return errors.New("--threads must be at least 1")
	}
	f.threads = min(f.threads, runtime.NumCPU())
	runtime.GOMAXPROCS(f.threads)
	return nil
}

// prepare reads the case at path with the overrides, and says how to carry it out.
func (f *flags) prepare(ctx context.Context, path string, p *progress) (*study.Case, study.Options, error) {
	c, err := study.Load(path, f.sets...)
	if err := driver.GroupOf(ctx).Agree(err); err != nil {
		return nil, study.Options{}, err
	}
	return c, study.Options{
		Out: cmp.Or(f.out, filepath.Join("out", c.Name())), Resume: f.resume, Threads: f.threads, Program: program(),
		Progress: p.update, Iterate: p.iterate, Warn: p.warn,
	}, nil
}
