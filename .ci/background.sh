# Steps that run beside the others. Each keeps its output in $scratch until it is finished.

failed=()

# start NAME COMMAND...
start() {
    local name=$1
    shift
    # Job control gives the step a process group, so that its children can be stopped with it.
    set -m
    "$@" </dev/null >"$scratch/$name.log" 2>&1 &
    set +m
    echo $! >"$scratch/$name.pid"
}

# finish NAME...: waits for each, shows its output, and notes those that failed.
finish() {
    local name verdict
    for name in "$@"; do
        verdict=passed
        wait "$(<"$scratch/$name.pid")" || { verdict=FAILED && failed+=("$name"); }
        echo "== $name: $verdict"
        cat "$scratch/$name.log"
    done
}

conclude() {
    echo "== $SECONDS s in all. Failed: ${failed[*]:-nothing}"
    [ ${#failed[@]} = 0 ]
}

stop_the_rest() {
    local step
    for step in $(jobs -pr); do
        kill -- "-$step" 2>/dev/null || true
    done
    wait
}
