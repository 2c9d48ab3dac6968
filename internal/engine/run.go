package engine

// Run is the whole life of an engine that ends with its tasks. It calls pushRoots, which may use the workers, and
// returns when they have ended. The first error of a task stops the engine and is the result, except that [ErrStop]
// gives nil. After a task's panic, Run panics with the error that Config.PanicError made of it.
func (e *Engine[K, V]) Run(pushRoots func()) error {
	e.pushGuarded(pushRoots)
	e.open(runHost[K, V]{e}, len(e.workers), false)
	e.lot.Offer()
	<-e.done

	e.RaisePanic()
	if wrapsOnly(e.err, isStop) { // as the cause of the context's end, it is joined to the context's error
		return nil
	}
	return e.err
}

// pushGuarded has a panic of the comparison come out as it would from a worker.
func (e *Engine[K, V]) pushGuarded(pushRoots func()) {
	defer func() {
		if recovered := recover(); recovered != nil {
			err := e.crashError(recovered)
			e.cancel(err)
			panic(err)
		}
	}()
	pushRoots()
}

// runHost stops at the first failure, and when the workers have nothing left to do.
type runHost[K, V any] struct{ engine *Engine[K, V] }

func (h runHost[K, V]) Failed(_ int, err error) { h.engine.Stop(err) }
func (runHost[K, V]) Survives(bool) bool        { return false }
func (runHost[K, V]) Crashed(int)               {}
func (runHost[K, V]) Dropped(int)               {}
func (runHost[K, V]) Waiting(int)               {}
func (runHost[K, V]) Stopped()                  {}
func (runHost[K, V]) Ended()                    {}

func (h runHost[K, V]) Idle() {
	h.engine.StopIfIdle(func(bool) (bool, error) { return true, h.engine.Unfinished(0) })
}

// Generic code is compiled in the user's package, where it can inline a plain function such as
// atomic.Bool.Load only if this package has. This instance sees to that.
var _ = New[int, int]
