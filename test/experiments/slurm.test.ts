// The manual's job array, on a one-node Slurm that lives in namespaces of its own and so reaches only their loopback.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { parse } from "csv-parse/sync";
import { execa } from "execa";
import { expect, test } from "vitest";
import { CLI, circdiag, installed, scratch } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const TASKS = 2;
const NAMESPACES = ["--user", "--map-root-user", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"];
const namespaces = process.getuid?.() === 0 ? NAMESPACES.slice(2) : NAMESPACES;

const CONFIGURATION = `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${path("munge.socket")}
StateSaveLocation=${path("state")}
SlurmdSpoolDir=${path("spool")}
SlurmctldPidFile=${path("slurmctld.pid")}
SlurmdPidFile=${path("slurmd.pid")}
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=all Nodes=localhost Default=YES State=UP
`;

const CLUSTER = `
set -e
ip link set lo up
# Slurm resolves no address on a machine that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost
mungekey --create --keyfile munge.key
munged --foreground --force --key-file munge.key --socket "$PWD/munge.socket" --pid-file munge.pid --seed-file munge.seed 2>munge.log &
until [ -S munge.socket ]; do sleep 0.05; done
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N localhost >slurmd.log 2>&1 &
until sinfo --noheader --format %T 2>/dev/null | grep -qx idle; do sleep 0.1; done
sbatch array.sh
while [ -n "$(squeue --noheader)" ]; do sleep 0.1; done
`;

const hasSlurm = ["slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare"].every(installed);
const canIsolate = hasSlurm && (await execa("unshare", [...namespaces, "true"], { reject: false })).exitCode === 0;

test.skipIf(!canIsolate)("the manual's Slurm job array, and locate in it, merge to the unsharded answers", async () => {
  const [script] = /#!\/bin\/bash\n#SBATCH[^`]*/.exec(readFileSync("docs/experiments.md", "utf8"));
  const small = "mcs --quick --peers none --timeout 60";
  const locate = ["locate", "alu8", resolve("observations/alu8-batch.csv")];
  const shard = `circdiag ${locate.join(" ")} --shard "$SLURM_ARRAY_TASK_ID/${TASKS}" -o "located$SLURM_ARRAY_TASK_ID.json"`;
  write("array.sh", `${script.replaceAll("32", String(TASKS)).replace("table1 --full", small)}\n${shard}\n`);
  for (const name of ["bin", "state", "spool"]) mkdirSync(path(name));
  symlinkSync(CLI, path("bin", "circdiag"));
  const env = { SLURM_CONF: write("slurm.conf", CONFIGURATION), PATH: `${path("bin")}:${process.env.PATH}` };
  await execa("unshare", [...namespaces, "bash", "-c", CLUSTER], {
    cwd: folder,
    env,
    timeout: 60_000,
    killSignal: "SIGKILL",
  });
  expect(await circdiag(["merge", path("runs", "mcs")])).toMatchObject({ exitCode: 0 });
  await circdiag(["reproduce", ...small.split(" "), "--out", path("whole")]);
  const answers = (name) =>
    parse(readFileSync(path(name, "mcs", "runs.csv")), { columns: true }).map(({ seconds, wall, ...rest }) => rest);
  expect(answers("runs").length).toBeGreaterThan(TASKS);
  expect(answers("runs")).toEqual(answers("whole"));
  const located = async (args) => (await circdiag([...args, "--format", "csv"])).stdout;
  expect(await located(["merge", path("located1.json"), path("located2.json")])).toBe(await located(locate));
});
