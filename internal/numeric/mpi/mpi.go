// Package mpi joins the processes that mpirun or srun has started into a group of
// ranks. Only a build with the tag mpi links the system's MPI, and needs cgo.
package mpi

import (
	"fmt"
	"hash/fnv"
	"os"
	"runtime"
	"strconv"

	"swe-da/internal/numeric/ranks"
)

// Job is this process's place among those that were started together.
type Job struct {
	// Group is nil where the process is on its own.
	Group *ranks.Group
	// Task is its number, from 0, among the Tasks of its launcher. There are more of
	// those than the Group has ranks if the build has no MPI, or not the launcher's.
	Task, Tasks int
	// Cores is the fewest that a rank of the Group has, once those that ranks share are divided among them. It may be 0.
	Cores int

	link link // nil unless MPI has been started
}

// link is a started MPI.
type link interface {
	ranks.Network
	// keepCore says that no rank needs the core of one that waits.
	keepCore()
	finalize()
	abort(status int)
}

// launchers have the variables that give a process its number, and the count of all.
// Those of mpirun come first, since within a Slurm job they are the ones that hold.
var launchers = [][2]string{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
	{"PMI_RANK", "PMI_SIZE"}, // MPICH, Intel MPI, and srun --mpi=pmi2
	{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
	{"FLUX_TASK_RANK", "FLUX_JOB_SIZE"},
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}, // the second is not set for a batch script itself
}

// uncounted are set by launchers that leave it to MPI to tell the count.
var uncounted = []string{"PMIX_RANK", "PMI_RANK", "PMI_ID", "PMI_PORT", "PALS_RANKID", "ALPS_APP_PE"}

// launched reads the environment.
func launched() (job Job, by bool) {
	for _, names := range launchers {
		task, taskErr := strconv.Atoi(os.Getenv(names[0]))
		if tasks, err := strconv.Atoi(os.Getenv(names[1])); err == nil && taskErr == nil {
			return Job{Task: task, Tasks: tasks}, tasks > 1
		}
	}
	for _, name := range uncounted {
		by = by || os.Getenv(name) != ""
	}
	return Job{Tasks: 1}, by
}

// Start joins the other processes of the launcher, if there are any. With none it
// leaves MPI alone, which on many clusters cannot start outside a job.
func Start() *Job {
	job, several := launched()
	if several && Linked {
		job.link = start()
		job.Group = ranks.New(job.link)
		host, _ := os.Hostname() // without it all ranks count as on one machine, and take fewer threads
		if job.Cores = share(job.Group, runtime.GOMAXPROCS(0), fmt.Sprint(host, affinity())); job.Cores > 0 {
			job.link.keepCore()
		}
	}
	return &job
}

// Unjoined reports whether the launcher started several processes that are each on their own.
func (j *Job) Unjoined() bool { return j.Group == nil && j.Tasks > 1 }

// End is every rank's last call.
func (j *Job) End() {
	if j.link != nil {
		j.link.finalize()
	}
}

// Abort ends all the ranks with an exit status.
func (j *Job) Abort(status int) {
	if j.link != nil {
		j.link.abort(status)
	}
	os.Exit(status)
}

// share divides the cores among the ranks that have the same name for them.
func share(g *ranks.Group, cores int, name string) int {
	hash := fnv.New64a()
	fmt.Fprint(hash, name)
	keys := make([]float64, g.Size())
	keys[g.Rank()] = float64(hash.Sum64() % (1 << 53))
	ranks.Sum(g, keys)
	sharers := 0
	for _, key := range keys {
		if key == keys[g.Rank()] {
			sharers++
		}
	}
	return -ranks.Largest(g, -(cores / sharers))
}
