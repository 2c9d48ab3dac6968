// Package stringkeys runs the explorer's scenarios on queues with string keys, which have a ladder
// of their own. It is apart from the explorer because another key type is slow to compile. It needs
// the build tag kprio_explore.
package stringkeys
