package process

import "sync"

// writing is shared by the protected steps, and taken whole by a process that is about to exit.
var writing sync.RWMutex

// Protect keeps [AwaitProtected] waiting until done is called. It is for a step that
// saves or publishes work. Protected steps must not be nested.
func Protect() (done func()) {
	writing.RLock()
	return writing.RUnlock
}

// AwaitProtected returns once no protected step is under way, and lets no other begin. The caller must then exit.
func AwaitProtected() { writing.Lock() }
