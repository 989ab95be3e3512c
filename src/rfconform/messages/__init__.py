"""Every sentence that a run puts on record, in English and Japanese, by the folder that says it."""
