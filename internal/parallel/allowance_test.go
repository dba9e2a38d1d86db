package parallel

import "testing"

func TestTheSmallestGrantWins(t *testing.T) {
	for _, c := range []struct {
		env  map[string]string
		want int
	}{
		{nil, 16},
		{map[string]string{"SLURM_CPUS_PER_TASK": "4", "SLURM_CPUS_ON_NODE": "8"}, 4},
		{map[string]string{"NSLOTS": "64"}, 16},
		{map[string]string{"NCPUS": "0", "LSB_DJOB_NUMPROC": "many"}, 16},
	} {
		if got := within(16, func(name string) string { return c.env[name] }); got != c.want {
			t.Errorf("with %v: %d workers, want %d", c.env, got, c.want)
		}
	}
}
