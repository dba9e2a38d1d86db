package parallel

import (
	"os"
	"runtime"
	"strconv"
)

// MaxWorkers is above the cores of any one machine. More would only use up memory.
const MaxWorkers = 4096

// Workers returns the default number of workers. The Go runtime already heeds
// CPU affinity and a container's quota. A scheduler that enforces neither
// states its grant in the environment.
func Workers() int { return within(runtime.GOMAXPROCS(0), os.Getenv) }

func within(cpus int, getenv func(string) string) int {
	for _, name := range []string{
		"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE",
		"NSLOTS",           // Grid Engine
		"LSB_DJOB_NUMPROC", // LSF
		"NCPUS",            // PBS
	} {
		if granted, err := strconv.Atoi(getenv(name)); err == nil && granted > 0 {
			cpus = min(cpus, granted)
		}
	}
	return cpus
}
