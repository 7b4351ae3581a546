"""Where the frozen `hscp-window` starts."""

from hscp_excel.apps.desktop.launch import start_window

if __name__ == "__main__":
    start_window()
