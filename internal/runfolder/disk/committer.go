package disk

import "sync"

// maxCommits bounds the files that are open and waiting for the disk. It is
// more than a run has tables, so that their syncs share one journal commit.
const maxCommits = 16

// Committer commits files in the background. It is safe for concurrent use.
type Committer struct {
	mu      sync.Mutex
	changed sync.Cond
	next    int
	pending map[int]bool
	err     error
}

// NewCommitter returns a Committer with nothing to do.
func NewCommitter() *Committer {
	c := &Committer{pending: map[int]bool{}}
	c.changed.L = &c.mu
	return c
}

// Commit takes over f, and returns the first error of any earlier file.
func (c *Committer) Commit(f *File) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.pending) >= maxCommits {
		c.changed.Wait()
	}
	ticket := c.next
	c.next++
	c.pending[ticket] = true
	go func() {
		err := f.Commit()
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.err == nil {
			c.err = err
		}
		delete(c.pending, ticket)
		c.changed.Broadcast()
	}()
	return c.err
}

// Wait returns once the files handed over before the call are committed,
// with the first error of any file.
func (c *Committer) Wait() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for end := c.next; c.anyBefore(end); {
		c.changed.Wait()
	}
	return c.err
}

func (c *Committer) anyBefore(end int) bool {
	for ticket := range c.pending {
		if ticket < end {
			return true
		}
	}
	return false
}
