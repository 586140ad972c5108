message(WARNING "This package is tuned for this processor and may crash on another. "
                "For one to give away, configure with -DVELIA_NATIVE=OFF.")
