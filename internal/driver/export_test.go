package driver

import "time"

// HurryDevices shortens the wait for a device that will never catch up.
func HurryDevices() { devicePace = pace{interval: time.Millisecond, tries: 3} }
