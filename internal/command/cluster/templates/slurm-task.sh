#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@30

# Slurm sends TERM to every process of the task, and USR1 to this script shortly before the time limit.
cancelled= late=
trap 'cancelled=yes' TERM
trap 'late=yes; kill -TERM "$child"' USR1
