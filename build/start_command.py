"""Where the frozen `hscp` starts."""

import multiprocessing

if __name__ == "__main__":
    multiprocessing.freeze_support()  # the study's workers start this same program

    from hscp_excel.apps.desktop.launch import start_command

    start_command()
