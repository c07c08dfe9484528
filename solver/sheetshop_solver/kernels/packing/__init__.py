"""Which lots share a sheet, and where their parts lie. Nothing here touches a machine."""
