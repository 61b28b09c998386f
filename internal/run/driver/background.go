package driver

// A background does one task at a time, such as writing a file. After a task has failed it does no more.
type background struct {
	beside bool // the caller goes on meanwhile; otherwise each task is done at once
	done   chan error
	err    error
}

// start waits for the last task, and begins another. It returns any error that is known by then.
func (b *background) start(task func() error) error {
	switch {
	case b.wait() != nil:
	case b.beside:
		b.done = make(chan error, 1)
		go func() { b.done <- task() }()
	default:
		b.err = task()
	}
	return b.err
}

// wait returns the error of all the tasks, once they are done.
func (b *background) wait() error {
	if b.done != nil {
		b.err, b.done = <-b.done, nil
	}
	return b.err
}
