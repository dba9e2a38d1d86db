package copula

import (
	"runtime"
	"sync"
	"weak"
)

// weakCache hands out one value for each key, for as long as anything uses it. It lets
// a job's scenarios share their tables without a long-lived program keeping them all.
type weakCache[K comparable, V any] struct {
	mutex  sync.Mutex
	values map[K]weak.Pointer[V]
}

func (s *weakCache[K, V]) get(key K, build func() *V) *V {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if value := s.values[key].Value(); value != nil {
		return value
	}
	if s.values == nil {
		s.values = map[K]weak.Pointer[V]{}
	}
	value := build()
	s.values[key] = weak.Make(value)
	runtime.AddCleanup(value, s.forget, key)
	return value
}

func (s *weakCache[K, V]) forget(key K) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.values[key].Value() == nil {
		delete(s.values, key)
	}
}
