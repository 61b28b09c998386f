// Package mpitest builds programs with MPI and starts them on this machine, for tests. It uses
// mpicc and mpirun, or with SWE_DA_MPI=mpich, say, Debian's mpicc.mpich and mpirun.mpich.
package mpitest

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"swe-da/internal/sharedtest"
)

func tool(tb testing.TB, name string) string {
	tb.Helper()
	return sharedtest.Tool(tb, strings.TrimSuffix(name+"."+os.Getenv("SWE_DA_MPI"), "."))
}

// Build runs a go command, such as "build" or "test -c", with MPI. Without one it acts as sharedtest.Tool does.
func Build(tb testing.TB, command string, args ...string) {
	tb.Helper()
	tool(tb, "mpirun")
	tags, env := "mpi", []string{"CGO_ENABLED=1"}
	if mpicc := tool(tb, "mpicc"); os.Getenv("SWE_DA_MPI") != "" || exec.Command("pkg-config", "--exists", "mpi-c").Run() != nil {
		tags, env = "mpi,mpicc", append(env, "CC="+mpicc)
	}
	cmd := exec.Command("go", append(append(strings.Fields(command), "-tags", tags), args...)...)
	cmd.Env = append(os.Environ(), env...)
	if out, err := cmd.CombinedOutput(); err != nil {
		tb.Fatalf("%v: %v\n%s", cmd, err, out)
	}
}

// OverTCP are the variables that make ranks talk through the loopback interface, and share no memory.
var OverTCP = []string{"OMPI_MCA_btl=self,tcp", "MPIR_CVAR_NOLOCAL=1", "UCX_TLS=self,tcp", "FI_PROVIDER=tcp"}

// Command is mpirun with these arguments. It may start more ranks than there are cores.
func Command(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	cmd := exec.Command(tool(tb, "mpirun"), args...)
	cmd.Env = append(os.Environ(),
		"OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe", "OMPI_MCA_hwloc_base_binding_policy=none",
		"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_btl_vader_single_copy_mechanism=none", // which needs no privilege in a container
		"OMPI_MCA_btl_tcp_if_include=lo", "OMPI_MCA_oob_tcp_if_include=lo", "UCX_NET_DEVICES=lo", "FI_TCP_IFACE=lo")
	if os.Geteuid() == 0 {
		cmd.Env = append(cmd.Env, "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	}
	return cmd
}
